const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** TeX's maths fonts, by character code. Older PDFs give no Unicode map for them. */
const ENCODINGS: [RegExp, string][] = [
  [
    /CMB?SY\d|LMMathSymbols\d|\b[tp]xb?sy$|MathDesign.*-Symbol-/,
    '−·×∗÷⋄±∓⊕⊖⊗⊘⊙◯∘•≍≡⊆⊇≤≥⪯⪰∼≈⊂⊃≪≫≺≻←→↑↓↔↗↘≃⇐⇒⇑⇓⇔↖↙∝′∞∈∋△▽/|∀∃¬∅ℜℑ⊤⊥' +
      `ℵ${LETTERS}∪∩⊎∧∨⊢⊣⌊⌋⌈⌉{}⟨⟩|‖↕⇕\\≀√⨿∇∫⊔⊓⊑⊒§†‡¶♣♢♡♠`,
  ],
  [
    /CMMIB?\d|LMMathItalic\d|\br?[tp]xb?mi$|MathDesign.*-MathItalic-/,
    'ΓΔΘΛΞΠΣΥΦΨΩαβγδϵζηθικλμνξπρστυϕχψωεϑϖϱςφ↼↽⇀⇁↪↩▷◁0123456789.,</>⋆' +
      `∂${LETTERS}♭♮♯⌣⌢ℓ${LETTERS.toLowerCase()}ıȷ℘→⁀`,
  ],
  [
    /CMEX\d|LMMathExtension\d|\b[tp]xex$|MathDesign.*-Extension-|Kp--M-Ex-/,
    '()[]⌊⌋⌈⌉{}⟨⟩|‖/\\()()[]⌊⌋⌈⌉{}⟨⟩/\\()[]⌊⌋⌈⌉{}⟨⟩/\\/\\⎛⎞⎡⎤⎣⎦⎢⎥⎧⎫⎩⎭⎨⎬⎪|' +
      '⎝⎠⎜⎟⟨⟩⨆⨆∮∮⨀⨀⨁⨁⨂⨂∑∏∫⋃⋂⨄⋀⋁∑∏∫⋃⋂⨄⋀⋁∐∐ˆˆˆ˜˜˜[]⌊⌋⌈⌉{}√√√√√||‖↑↓⏟⏟⏟⏟⇑⇓',
  ],
  [
    /MSAM\d|\b[tp]xsya$/i,
    '⊡⊞⊠□■▪◊⧫↻↺⇌⇋⊟⊩⊪⊨↠↞⇇⇉⇈⇊↾⇂↿⇃↣↢⇆⇄↰↱⇝↭↫↬≗≿≳⪆⊸∴∵≑≜≾≲⪅⪕⪖⋞⋟≼⩽≦≶‵‐≓≒≽⩾≧≷' + '⊏⊐⊳⊲⊵⊴★≬▼▶◀→←△▲▽≖⋚⋛⪋⪌¥⇛⇚✓⊻⊼⩞∠∡∢∝',
  ],
];

/** What a code that went unmapped stands for, if the font is one of TeX's maths fonts. */
export function texSymbol(font: string, code: number): string | undefined {
  return ENCODINGS.find(([name]) => name.test(font))?.[1][code];
}
