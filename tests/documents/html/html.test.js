import fc from 'fast-check';
import iconv from 'iconv-lite';
import { htmlToBlocks } from '#lib/documents/formats/html/html-to-blocks.js';
import { readDocument } from '#lib/documents/read-document.js';
import { writeMarkdown } from '#lib/documents/writers/markdown.js';
import { scratchFiles } from '../../support/scratch-files.js';

const file = scratchFiles();
const htmlToMarkdown = (html) => writeMarkdown(htmlToBlocks(html).blocks);
const table = (...rows) => `<table>${rows.map((row) => `<tr>${row}`).join('')}</table>`;

test.each([
  ['headings and paragraphs', '<h2>A <b>b</b><br>c</h2><p>d\n  e<br>f<p>g&nbsp;&amp;', '## A b c\n\nd e\nf\n\ng &'],
  ['marks', '<b>Wo</b><b>rd </b><i> x<em>y</em></i> <del>z</del> m<sup>2</sup>', '**Word** *xy* ~~z~~ m<sup>2</sup>'],
  ['marks across paragraphs', '<b>one<p>two</p></b>', '**one**\n\n**two**'],
  ['ordinary text unescaped', '<p>a_b * [1] C:\\x<p># not a heading', 'a_b * [1] C:\\x\n\n\\# not a heading'],
  ['links', '<a href="/a (b)">x</a> <a href="javascript:go()">y</a> <a href="#top">z</a>', '[x](/a%20%28b%29) y z'],
  ['a link around a heading', '<a href="/a"><h3>Title</h3></a>', '### [Title](/a)'],
  [
    'no scripts or styles',
    '<style>p{}</style><script>a()</script><!-- c --><template>t</template><noscript>n</noscript>',
    'n',
  ],
  ['list numbers', '<ol start=4><li>a<ul><li>b<li>c</ul><li value=9>d<p>e</ol>', '4. a\n   - b\n   - c\n9. d\n\n   e'],
  ['letters and numerals', '<ol type=a><li>x<li>y</ol><ol type=I start=4><li>z</ol>', '- a. x\n- b. y\n- IV. z'],
  ['a sublist beside its item', '<ul><li>a</li><ul><li>b</li></ul></ul>', '- a\n  - b'],
  ['quotes', '<blockquote>a<blockquote>b</blockquote></blockquote>', '> a\n>\n> > b'],
  [
    'code',
    '<pre><code class="language-py">if a:\n  <b>b</b>\n```</code></pre><code>a`b</code>',
    '````py\nif a:\n  b\n```\n````\n\n`` a`b ``',
  ],
  [
    'formulas',
    '<math><semantics><mi>x</mi><annotation encoding="application/x-tex">x^2</annotation></semantics></math>',
    '$x^2$',
  ],
  ['bare MathML', '<math><mfrac><mn>1</mn><msup><mi>x</mi><mn>2</mn></msup></mfrac></math>', '$\\frac{1}{x^{2}}$'],
  [
    'forms',
    '<input type=checkbox checked>Yes <input value=Rome><input type=password value=p><select><option>a<option selected>b</select>',
    '[x] Yes Rome b',
  ],
  ['pictures', '<img src="a.png" alt="A [b]"> <img src="t.gif" width=1>', '![A (b)](a.png)'],
  [
    'embedded pictures',
    `<img alt="Chart" src="data:image/png;base64,${'A'.repeat(9999)}"> <img src="cid:1">`,
    '[Image: Chart] <!-- image -->',
  ],
  ['hidden text', '<p>a<span style="color:red; display: none">b</span><p hidden>c', 'a'],
])('%s', (_, html, markdown) => {
  expect(htmlToMarkdown(html)).toBe(markdown);
});

test.each([
  [
    'the first row is the header, after the caption',
    '<table><caption>Sales</caption><tr><td>a<td>b<tr><td>1<td>2</table>',
    'Sales\n\n| a | b |\n| --- | --- |\n| 1 | 2 |',
  ],
  ['a blank first row is no header', table('<td><td>', '<td>a<td>b'), '| a | b |\n| --- | --- |'],
  [
    'the footer comes last',
    '<table><tfoot><tr><td>f<td>g<thead><tr><th>h<th>i</table>',
    '| h | i |\n| --- | --- |\n| f | g |',
  ],
  [
    'spans keep columns aligned',
    table('<th colspan=2>a<th>b', '<td rowspan=2>c<td>d<td>e', '<td>f<td>g'),
    '| a | a | b |\n| --- | --- | --- |\n| c | d | e |\n| c | f | g |',
  ],
  [
    'pipes and lists stay in their cell',
    table('<td>a|b<td><ul><li>c<li>d</ul>'),
    '| a\\|b | - c<br>- d |\n| --- | --- |',
  ],
  [
    'an inner table keeps its text',
    table('<th>a<th>b', `<td>c<td>${table('<td>1<td>2', '<td>3<td>4')}`),
    '| a | b |\n| --- | --- |\n| c | 1 / 2<br>3 / 4 |',
  ],
  [
    'a layout table is unwrapped',
    table(`<td><h1>News</h1>${table('<td>a<td>b')}`, '<td>Bye'),
    '# News\n\n| a | b |\n| --- | --- |\n\nBye',
  ],
])('tables: %s', (_, html, markdown) => {
  expect(htmlToMarkdown(html)).toBe(markdown);
});

test('thousands of unclosed tags do not overflow the stack', () => {
  for (const tag of ['<font>', '<div>', '<ul><li>', '<table><tr><th>']) {
    expect(htmlToMarkdown(`${tag}word `.repeat(1500)).match(/word/g)).toHaveLength(1500);
  }
});

test('tag soup never loses a word', () => {
  const names = 'p div b i ul ol li table tr td th caption pre code h1 blockquote br sup dl dt'.split(' ');
  const tags = fc.constantFrom(
    ...names.flatMap((name) => [`<${name}>`, `</${name}>`]),
    '<td colspan=2 rowspan=2>',
    '<a href=/x>',
  );
  fc.assert(
    fc.property(fc.array(tags, { size: 'medium' }), (list) => {
      const markdown = htmlToMarkdown(list.map((tag, index) => `${tag}w${index}_`).join(''));
      expect(list.filter((_, index) => !markdown.includes(`w${index}_`))).toEqual([]);
    }),
    { seed: 5, numRuns: 500 },
  );
});

test.each([
  ['a meta charset', iconv.encode('<meta charset=koi8-r><p>Да', 'koi8-r'), undefined],
  [
    'http-equiv',
    iconv.encode('<meta http-equiv=Content-Type content="text/html; charset=windows-1251"><p>Да', 'cp1251'),
    undefined,
  ],
  ['the content type', iconv.encode('<p>Да', 'iso-8859-5'), 'text/html; charset=ISO-8859-5'],
  ['its mark, over a stale declaration', iconv.encode('<meta charset=utf-8><p>Да', 'utf-16'), undefined],
  ['its bytes, over a stale declaration', '<meta charset=iso-8859-1><p>Да', undefined],
])('a page is decoded by %s', async (_, bytes, contentType) => {
  expect((await readDocument(file(bytes, undefined, contentType), {})).text).toBe('Да');
});

test('the title leads a page that has no heading, and a page made by scripts is reported', async () => {
  const conversion = await readDocument(
    file('<html><title>App</title><div id=root></div><script src=a.js></script>'),
    {},
  );
  expect(conversion).toMatchObject({ text: '# App', warnings: [expect.stringContaining('scripts')] });
});
