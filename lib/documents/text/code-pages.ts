type Script = 'latin' | 'alphabet' | 'cjk';

export interface CodePage {
  /** The name browsers know it by, where there is one. */
  charset: string;
  script: Script;
  /** Bits of evidence needed to prefer it to windows-1252, by how seldom it is met. */
  rarity: number;
  /** For each language written in it, its commonest non-ASCII letters, most frequent first. */
  languages: string[];
  /** For double-byte sets, the codes that the standard gives to everyday characters. */
  everyday?: { first: number; last: number; count: number };
  /** Korean puts spaces between words; Chinese and Japanese do not. */
  spaced?: boolean;
  /** What chardet calls a near twin, which it cannot tell from this one. */
  twin?: string;
}

const WESTERN = [
  'éèàêçôîùâûëïœ',
  'üäöß',
  'óíáéñúü',
  'ãçáéíóõêúâàô',
  'àèùòìé',
  'äåöé',
  'åøæé',
  'éëïèóü',
  'éàóíèçòúïü',
  'áðíóþæéúöý',
  'äõüöšž',
  'ëç',
];
const CENTRAL = ['łęążóśćńź', 'íáěéřčžýšůúňťďó', 'áíéčýžšúľťôňóďäĺŕ', 'áéóőöíüúű', 'čšžćđ', 'ăţşîâ'];
const RUSSIAN = 'оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё';
const CYRILLIC = [RUSSIAN, 'оаниівтерскдлумпязьбгчхйжцюшєїщфґ', 'аеоинтрсвлкдпмзјуъягбчцжшщйфхњљћђџќѓю'];
const GREEK = 'αοετινσρηκπμυλςίόάέδγήωχύθφώβξζψϊΐϋ';
const TURKISH = 'ıüşçğöİâî';
const HEBREW = 'יוהלמאתרבשנעדקחפםכסןטצגזךףץ׳־״\u05b8\u05b7\u05bc\u05b0\u05b4\u05b9\u05b6\u05b5';
const ARABIC = 'اليمونرتبةدعسفهكقأحجطصخشإىزضذثغءئظآؤپکگچژ';
const BALTIC = ['šėįųžąūčę', 'āēīšūņļžķģč'];

const SIMPLIFIED =
  '的一是不了在有人中大为上个国我以要他时来用们生到作地于出就分对成会可主发年动同工也能下过子说产种面而方后多定行学法所民得经十三之进着等部度家电力里如水化高自二理起小物现实加量都两体制机当使点从业本去把性好应开它合还因由其些然前外天政四日那社义事平形相全表间样与关各重新线内数正心反你明看原又么利比或但质气第向道命此变条只没结解问意建月公无系很情者最立代想已通并提直题程展五果料象员位入常文总次品式活设及管特件长求老头基资边流路级少图山统接知较将组见计别手期根论运指区强放决西被做必先回则任取据处名称姓号码价格金额市省北京海东南州张王李司单类型';
const TRADITIONAL =
  '的一是不了在有人中大為上個國我以要他時來用們生到作地於出就分對成會可主發年動同工也能下過子說產種面而方後多定行學法所民得經十三之進著等部度家電力裡如水化高自二理起小物現實加量都兩體制機當使點從業本去把性好應開它合還因由其些然前外天政四日那社義事平形相全表間樣與關各重新線內數正心反你明看原又麼利比或但質氣第向道命此變條只沒結解問意建月公無系很情者最立代想已通並提直題程展五果料象員位入常文總次品式活設及管特件長求老頭基資邊流路級少圖山統接知較將組見計別手期根論運指區強放決西被做必先回則任取據處名稱姓號碼價格金額市縣北台臺灣東南陳王李司單類型';
const JAPANESE =
  'のにはをたがでてとしれいるなかすまりんっらもこうさくあきせけつよーンスルトイリラクッタシドフアレプロコマテデカ日一国人年大十二本中長出三同時事自行社見月分後前生間上東京都地合市内方定今回新場金員代手力者名氏田山川村住所番号数量価格品商円会部';
const KOREAN =
  '이다의는에을하한고가로지서기사를은수리자도시정대일인어스있니습합해나적용부으과상주제전보들원아성구것만라여장소요국동파면문우그트화계경명없업비위공학개세할입선연치마회드음중무신모방내미저유실간분행름김박울번호금액품격';

/** Of two that read a file alike, the earlier is named. */
export const CODE_PAGES: CodePage[] = [
  { charset: 'windows-1252', script: 'latin', rarity: 0, languages: WESTERN },
  { charset: 'windows-1250', twin: 'ISO-8859-2', script: 'latin', rarity: 5, languages: CENTRAL },
  { charset: 'iso-8859-2', script: 'latin', rarity: 7, languages: CENTRAL },
  { charset: 'windows-1254', script: 'latin', rarity: 5, languages: [TURKISH] },
  { charset: 'windows-1257', script: 'latin', rarity: 8, languages: BALTIC },
  {
    charset: 'windows-1258',
    script: 'latin',
    rarity: 10,
    languages: ['\u0323\u0301ê\u0300\u0309ôưđơàáâ\u0303ăíóùúéè'],
  },
  { charset: 'macintosh', script: 'latin', rarity: 7, languages: WESTERN },
  { charset: 'ibm850', script: 'latin', rarity: 9, languages: WESTERN },
  { charset: 'windows-1251', script: 'alphabet', rarity: 4, languages: CYRILLIC },
  { charset: 'koi8-r', script: 'alphabet', rarity: 7, languages: [RUSSIAN] },
  { charset: 'koi8-u', script: 'alphabet', rarity: 9, languages: CYRILLIC },
  { charset: 'ibm866', script: 'alphabet', rarity: 8, languages: [RUSSIAN] },
  { charset: 'iso-8859-5', script: 'alphabet', rarity: 10, languages: CYRILLIC },
  { charset: 'windows-1253', twin: 'ISO-8859-7', script: 'alphabet', rarity: 6, languages: [GREEK] },
  { charset: 'iso-8859-7', script: 'alphabet', rarity: 7, languages: [GREEK] },
  {
    charset: 'windows-1255',
    twin: 'ISO-8859-8',
    script: 'alphabet',
    rarity: 6,
    languages: [HEBREW],
  },
  { charset: 'windows-1256', script: 'alphabet', rarity: 6, languages: [ARABIC] },
  {
    charset: 'windows-874',
    script: 'alphabet',
    rarity: 7,
    languages: ['านรอ่กเ้มงัยีลดวิทสตะบปไคหแพขใจืชุู็์ผถำโซึศธณษฟญภฐฉฤฝๆ'],
  },
  {
    charset: 'shift_jis',
    script: 'cjk',
    rarity: 4,
    languages: [JAPANESE],
    everyday: { first: 0x8140, last: 0x9872, count: 2965 },
  },
  {
    charset: 'euc-jp',
    script: 'cjk',
    rarity: 7,
    languages: [JAPANESE],
    everyday: { first: 0xb0a1, last: 0xcfd3, count: 2965 },
  },
  {
    charset: 'gb18030',
    script: 'cjk',
    rarity: 4,
    languages: [SIMPLIFIED],
    everyday: { first: 0xb0a1, last: 0xd7f9, count: 3755 },
  },
  {
    charset: 'big5',
    script: 'cjk',
    rarity: 5,
    languages: [TRADITIONAL],
    everyday: { first: 0xa440, last: 0xc67e, count: 5401 },
  },
  {
    charset: 'euc-kr',
    spaced: true,
    script: 'cjk',
    rarity: 4,
    languages: [KOREAN],
    everyday: { first: 0xb0a1, last: 0xc8fe, count: 2350 },
  },
];

/** What Windows uses for the names in a zip file, the commonest first. */
export const DOS_CODE_PAGES: CodePage[] = [
  { charset: 'ibm437', script: 'latin', rarity: 0, languages: WESTERN },
  { charset: 'ibm850', script: 'latin', rarity: 0, languages: WESTERN },
  { charset: 'ibm852', script: 'latin', rarity: 5, languages: CENTRAL },
  { charset: 'ibm857', script: 'latin', rarity: 6, languages: [TURKISH] },
  { charset: 'ibm775', script: 'latin', rarity: 8, languages: BALTIC },
  { charset: 'ibm866', script: 'alphabet', rarity: 4, languages: [RUSSIAN] },
  { charset: 'ibm737', script: 'alphabet', rarity: 7, languages: [GREEK] },
  { charset: 'ibm862', script: 'alphabet', rarity: 7, languages: [HEBREW] },
  { charset: 'cp720', script: 'alphabet', rarity: 7, languages: [ARABIC] },
];
