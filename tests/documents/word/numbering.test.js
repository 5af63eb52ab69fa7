import { converter } from '../office/harness.js';
import { docx, paragraph, part } from './build-docx.js';

const convert = converter();

const level = (index, format, pattern, extra = '') =>
  `<w:lvl w:ilvl="${index}"><w:start w:val="1"/><w:numFmt w:val="${format}"/><w:lvlText w:val="${pattern}"/>${extra}</w:lvl>`;
const definition = (id, content) => `<w:abstractNum w:abstractNumId="${id}">${content}</w:abstractNum>`;
const list = (id, of, extra = '') => `<w:num w:numId="${id}"><w:abstractNumId w:val="${of}"/>${extra}</w:num>`;
const numbered = (id, index = 0) => `<w:numPr><w:ilvl w:val="${index}"/><w:numId w:val="${id}"/></w:numPr>`;
const style = (id, name, content) => `<w:style w:styleId="${id}"><w:name w:val="${name}"/>${content}</w:style>`;

const NUMBERING = [
  definition(1, level(0, 'decimal', '%1.') + level(1, 'lowerLetter', '%2)')),
  definition(
    2,
    level(0, 'upperRoman', 'Article %1') + level(1, 'decimalZero', '%1.%2', '<w:isLgl/><w:pStyle w:val="Kop2"/>'),
  ),
  definition(3, level(0, 'decimal', '%1.') + level(1, 'decimal', 'Q%2', '<w:lvlRestart w:val="0"/>')),
  definition(4, '<w:numStyleLink w:val="Linked"/>'),
  list(1, 1),
  list(2, 1),
  list(3, 1, '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="7"/></w:lvlOverride>'),
  list(4, 2),
  list(5, 3),
  list(6, 4),
];
const STYLES = [
  style('Kop1', 'heading 1', `<w:pPr>${numbered(4)}</w:pPr>`),
  style('Kop2', 'heading 2', '<w:pPr><w:numPr><w:numId w:val="4"/></w:numPr></w:pPr>'),
  style('Own', 'Chapter', '<w:basedOn w:val="Kop1"/>'),
  style('Loop', 'Loop', '<w:basedOn w:val="Loop"/>'),
  style('Linked', 'Linked', `<w:pPr>${numbered(1)}</w:pPr>`),
];
const styled = (id) => `<w:pStyle w:val="${id}"/>`;

test.each([
  ['lists of one definition share a count', [numbered(1), numbered(2), numbered(6)], '1. x\n2. x\n3. x'],
  ['a start override applies once', [numbered(1), numbered(3), numbered(3)], '1. x\n7. x\n8. x'],
  [
    'a level restarts under a new parent',
    [numbered(1), numbered(1, 1), numbered(1), numbered(1, 1)],
    '1. x\n    - a) x\n2. x\n    - a) x',
  ],
  [
    'a level can run on',
    [numbered(5), numbered(5, 1), numbered(5), numbered(5, 1)],
    '1. x\n    - Q1 x\n2. x\n    - Q2 x',
  ],
  [
    'headings take numbers from their styles',
    ['Kop1', 'Own', 'Kop2'].map(styled),
    '# Article I x\n\n# Article II x\n\n## 2.01 x',
  ],
  ['a paragraph can switch numbering off', [styled('Kop1') + numbered(0), styled('Loop')], '# x\n\nx'],
])('%s', async (_, paragraphs, expected) => {
  const bytes = docx(paragraphs.map((properties) => paragraph('x', properties)).join(''), {
    'numbering.xml': ['numbering', part('numbering', NUMBERING.join(''))],
    'styles.xml': ['styles', part('styles', STYLES.join(''))],
  });
  expect((await convert(bytes)).text).toBe(expected);
});
