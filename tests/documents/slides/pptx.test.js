import { zipOf } from '../../support/containers.js';
import {
  BAR_CHART,
  BAR_CHART_TEXT,
  contentTypes,
  converter,
  relationships,
  SMART_ART,
  SMART_ART_TEXT,
} from '../office/harness.js';

const convert = converter();

const line = (text, properties = '') => `<a:p>${properties}<a:r><a:t>${text}</a:t></a:r></a:p>`;
const shape = (lines, placeholder) =>
  `<p:sp><p:nvSpPr><p:nvPr>${placeholder ? `<p:ph ${placeholder}/>` : ''}</p:nvPr></p:nvSpPr><p:txBody>${lines}</p:txBody></p:sp>`;
const frame = (content) =>
  `<p:graphicFrame><a:graphic><a:graphicData>${content}</a:graphicData></a:graphic></p:graphicFrame>`;
const page = (shapes, extra = '') => `<p:sld><p:cSld><p:spTree>${shapes}</p:spTree></p:cSld>${extra}</p:sld>`;

/** `order` lists slide numbers; `parts` are named from the `ppt` folder. */
function pptx(order, parts) {
  const slideLinks = order.map((number) => [`s${number}`, 'slide', `slide${number}.xml`]);
  const entries = order.map((number) => `<p:sldId id="${256 + number}" r:id="s${number}"/>`);
  return zipOf({
    '[Content_Types].xml': contentTypes('ppt/presentation.xml', 'presentationml.presentation'),
    '_rels/.rels': relationships([['main', 'officeDocument', 'ppt/presentation.xml']]),
    'ppt/presentation.xml': `<p:presentation><p:sldIdLst>${entries.join('')}</p:sldIdLst></p:presentation>`,
    'ppt/_rels/presentation.xml.rels': relationships([...slideLinks, ['a', 'authors', 'authors.xml']]),
    ...Object.fromEntries(Object.entries(parts).map(([name, content]) => [`ppt/${name}`, content])),
  });
}

async function oneSlide(shapes, links = [], parts = {}) {
  const result = await convert(
    pptx([1], { 'slide1.xml': page(shapes), '_rels/slide1.xml.rels': relationships(links), ...parts }),
  );
  return { ...result, text: result.text.replace('<!-- slide 1 -->\n\n', '') };
}

test("slides come in the presentation's order, each with the notes it points at", async () => {
  const bytes = pptx([2, 10, 1], {
    ...Object.fromEntries([1, 2, 3, 10].map((number) => [`slide${number}.xml`, page(shape(line(`File ${number}`)))])),
    '_rels/slide10.xml.rels': relationships([['n', 'notesSlide', 'notesSlide1.xml']]),
    'notesSlide1.xml': page(shape(line('Speak up'), 'type="body"') + shape(line('2'), 'type="sldNum"')),
  });
  expect((await convert(bytes)).text).toBe(
    '<!-- slide 1 -->\n\nFile 2\n\n<!-- slide 2 -->\n\nFile 10\n\n> Notes: Speak up\n\n<!-- slide 3 -->\n\nFile 1',
  );
});

test('a missing slide is named in a warning and the rest keep their numbers', async () => {
  expect(await convert(pptx([1, 2], { 'slide2.xml': page(shape(line('Kept'))) }))).toMatchObject({
    text: '<!-- slide 1 -->\n\n<!-- slide 2 -->\n\nKept',
    warnings: ['Slide 1 could not be read and was left out.'],
  });
});

test('a deck with no content has no text', async () => {
  expect(await oneSlide('')).toMatchObject({ text: '', warnings: [] });
});

test('reads nested groups and SmartArt, none of which has a position', async () => {
  const shapes = `<p:grpSp><p:grpSp>${shape(line('Deep'))}</p:grpSp></p:grpSp>${frame('<dgm:relIds r:dm="d"/>')}`;
  const { text } = await oneSlide(shapes, [['d', 'diagramData', 'data.xml']], { 'data.xml': SMART_ART });
  expect(text).toBe(`Deep\n\n${SMART_ART_TEXT}`);
});

test('a damaged or empty chart is a warning and the rest converts', async () => {
  const charts = { 'bad.xml': 'not XML', 'empty.xml': '<c:chartSpace/>', 'good.xml': BAR_CHART };
  const names = Object.keys(charts);
  const shapes = names.map((name) => frame(`<c:chart r:id="${name}"/>`)).join('');
  expect(
    await oneSlide(
      shapes,
      names.map((name) => [name, 'chart', name]),
      charts,
    ),
  ).toMatchObject({
    text: BAR_CHART_TEXT,
    warnings: ['A chart could not be read and was left out.', expect.stringContaining('no copy of its data')],
  });
});

test('bullets and fixed text come from the master', async () => {
  const bodyStyle = '<p:txStyles><p:bodyStyle><a:lvl1pPr><a:buChar/></a:lvl1pPr></p:bodyStyle></p:txStyles>';
  const lines = line('Point') + line('Prose', '<a:pPr><a:buNone/></a:pPr>');
  const { text } = await oneSlide(shape(lines, 'idx="1"'), [['l', 'slideLayout', 'layout.xml']], {
    'layout.xml': page(shape(line('Click to edit'), 'idx="1"')),
    '_rels/layout.xml.rels': relationships([['m', 'slideMaster', 'master.xml']]),
    'master.xml': page(shape(line('Confidential')), bodyStyle),
  });
  expect(text).toBe('- Point\n\nProse\n\n> Footer: Confidential');
});

test('automatic numbers follow their scheme, start and level', async () => {
  const item = (level, scheme) => line('x', `<a:pPr lvl="${level}"><a:buAutoNum ${scheme}/></a:pPr>`);
  const [outer, inner] = [item(0, 'type="arabicPeriod" startAt="3"'), item(1, 'type="romanLcParenBoth"')];
  expect((await oneSlide(shape(outer + inner + inner + outer + inner))).text).toBe(
    '3. x\n    - (i) x\n    - (ii) x\n4. x\n    - (i) x',
  );
});

test('an equation is read rather than its fallback picture', async () => {
  const equation = shape(
    '<a:p><a14:m><m:oMathPara><m:oMath><m:r><m:t>𝑥=1</m:t></m:r></m:oMath></m:oMathPara></a14:m></a:p>',
  );
  const shapes = `<mc:AlternateContent><mc:Choice>${equation}</mc:Choice><mc:Fallback><p:pic/></mc:Fallback></mc:AlternateContent>`;
  expect((await oneSlide(shapes)).text).toBe('$$x=1$$');
});

test('reads a comment thread', async () => {
  const reply = `<p188:replyLst><p188:reply authorId="b"><p188:txBody>${line('Done')}</p188:txBody></p188:reply></p188:replyLst>`;
  const { text } = await oneSlide('', [['c', 'comments', 'thread.xml']], {
    'authors.xml': '<authorLst><author id="a" name="Editor"/><author id="b" name="Writer"/></authorLst>',
    'thread.xml': `<cmLst><cm authorId="a" created="2024-03-01T10:00:00">${reply}<txBody>${line('Fix')}</txBody></cm></cmLst>`,
  });
  expect(text).toBe('> Comment by Editor (2024-03-01T10:00:00): Fix\n\n> Comment by Writer: Done');
});
