import { readDocument } from '#lib/documents/read-document.js';
import { scratchFiles } from '../../support/scratch-files.js';

const file = scratchFiles();
const read = (html, options) => readDocument(file(`<!doctype html>${html}`, 'a.html'), options);
const textOf = async (html) => (await read(html)).text;
const SCRIPT = '<script src="app.js"></script>';
const OUTSIDE_CSS = '<link rel="stylesheet" href="site.css">';
const cell = (content) => `<table><tr><th>Plan<th>Export<tr><td>Free<td>${content}</table>`;

test.each([
  ['a flexible row', '<div style="display:flex"><span>Candles</span><span>3</span>12.50</div>', 'Candles 3 12.50'],
  ['a grid in a style sheet', '<style>#a .r{display:grid}</style><div id=a><p class=r><b>3</b><i>4</i>', '**3** *4*'],
  [
    'blocks by class',
    '<style>p>span{display:block}</style><p><span>Unit 4</span><span>18 Road</span>',
    'Unit 4\n\n18 Road',
  ],
  ['a rule for other elements', '<style>.x span{display:block}</style><p><span>20</span><span>31</span>', '2031'],
  ['a rule for print', '<style>@media print{span{display:block}}</style><span>20</span><span>31</span>', '2031'],
  ['inline boxes', '(<span style="display:inline-block">3</span><span style="float:right">12</span>).', '(3 12).'],
  ['margins', '<span style="margin-right:8px">3</span><span>12.50</span>', '3 12.50'],
  [
    'utility classes',
    '<div class="d-flex"><span>3</span><span>12</span></div><p>4<span class="ml-2">5</span>',
    '3 12\n\n4 5',
  ],
  ['classes from another file', `${OUTSIDE_CSS}<span class=qty>3</span><span class=price>12.50</span>`, '3 12.50'],
  ['runs of one word', `${OUTSIDE_CSS}<span class=a>Har</span><span class=b>vest</span>`, 'Harvest'],
  ['a drop capital', '<p><span style="float:left;font-size:3em">H</span>arvest', 'Harvest'],
  ['a list by role', '<div role=list><span role=listitem>1</span><span role=listitem>2</span></div>', '- 1\n- 2'],
  ['a heading by role', '<div role=heading aria-level=3>Rain</div>', '### Rain'],
  ['lines kept by CSS', '<div style="white-space:pre-wrap">12\n15</div>', '12\n15'],
  ['struck by class', '<style>.was{text-decoration:line-through}</style><span class=was>12</span>15', '~~12~~15'],
  [
    'raised',
    '10<span style="vertical-align:super">4</span> H<span style="vertical-align:sub">2</span>O',
    '10<sup>4</sup> H<sub>2</sub>O',
  ],
  ['raised by position', '240<span style="position:relative;top:-3.5pt">1</span>', '240<sup>1</sup>'],
  ['raised in code', '<code>10<sup>6</sup></code><pre>10<sup>6</sup></pre>', '`10`<sup>`6`</sup>\n\n```\n10^(6)\n```'],
  ['symbol fonts', '50 <span style="font-family:Symbol">m</span>g <font face=Wingdings>ü</font>', '50 μg ✓'],
  ['boxes in a list', '<ul><li><input type=checkbox checked> a<li data-checked=false>b</ul>', '- [x] a\n- [ ] b'],
  ['icons in a list', '<ul><li><i class="fa fa-check"></i>a<li><i class="fa fa-times"></i>b</ul>', '- ✓ a\n- ✗ b'],
  [
    'a lazy picture',
    '<img src="wait.gif" data-src="a.png" alt=A><noscript><img src="a.png" alt=A></noscript>',
    '![A](a.png)',
  ],
  [
    'a source set',
    '<base href="https://example.org/x/"><img srcset="s.png 1x, l.png 2x" alt=A>',
    '![A](https://example.org/x/l.png)',
  ],
  ['MathJax', '<span class=MathJax>r2</span><script type="math/tex">r^2</script>', '$r^2$'],
  [
    'TeX in the text',
    '<script src="mathjax.js"></script><p>So \\(a_1\\) costs $5.<p>\\[b\\]',
    'So $a_1$ costs $5.\n\n$$b$$',
  ],
  ['KaTeX', '<span class=katex><math alttext="x^2"></math><span class=katex-html>x2</span></span>', '$x^2$'],
  ['a written frame', '<iframe srcdoc="<p>In &amp;amp; out"></iframe>', 'In & out'],
  [
    'a shadow root',
    '<x-a><template shadowrootmode=open>Dear <slot name=n></slot>.</template><b slot=n>Ann</b></x-a>',
    'Dear **Ann**.',
  ],
])('%s', async (_, html, markdown) => {
  expect(await textOf(html)).toBe(markdown);
});

test.each([
  [
    'roles',
    '<div role=grid><div role=row><i role=cell>a</i><span role=cell>b</span></div><div role=row><span role=cell>1</span><span role=cell>2</span></div></div>',
    '| *a* | b |\n| --- | --- |\n| 1 | 2 |',
  ],
  [
    'CSS',
    '<style>.t{display:table}.t>p{display:table-row}.t u{display:table-cell}</style><div class=t><p><u>a</u><u>b</u><p><u>1</u><u>2</u></div>',
    '| a | b |\n| --- | --- |\n| 1 | 2 |',
  ],
  [
    'spacing columns',
    '<table><tr><td>Item<td><td colspan=2>2031<tr><td>Sales<td><td>$<td>40<tr><td>Tax<td><td colspan=2>8</table>',
    '| Item | 2031 | 2031 |\n| --- | --- | --- |\n| Sales | $ | 40 |\n| Tax | 8 |  |',
  ],
  [
    'a struck row',
    '<table><tr><td>a<td>b<tr style="text-decoration:line-through"><td>1<td>2</table>',
    '| a | b |\n| --- | --- |\n| ~~1~~ | ~~2~~ |',
  ],
])('a table made with %s', async (_, html, markdown) => {
  expect(await textOf(html)).toBe(markdown);
});

test.each([
  ['<svg aria-label="Not offered"><path/></svg>', 'Not offered'],
  ['<svg><title>Included</title></svg>', 'Included'],
  ['<span title="Included"><i class="icon icon-plan"></i></span>', 'Included'],
  ['<i class="fa-solid fa-xmark" aria-hidden="true"></i>', '✗'],
  ['<svg><use href="#icon-check"/></svg>', '✓'],
  ['<img src="img/tick.png" alt="">', '✓'],
  ['<style>.y::before{content:"\\2713"}</style><span class=y></span>', '✓'],
  ['<i class="bi bi-lock"></i>', '[Image: lock]'],
  ['<svg><path/></svg>', '<!-- image -->'],
  ['<span class="no-wrap"></span>', ''],
])('a cell that holds only %s', async (icon, shown) => {
  expect((await textOf(cell(icon))).split('\n')[2]).toBe(`| Free | ${shown} |`);
});

test.each([
  '<pre><span class=linenos>1</span>a = (\n<span class=linenos>2</span>50)</pre>',
  '<pre class=line-numbers><span class=line><span style="user-select:none">1 </span>a = (</span>\n<span class=ln>2</span>50)</pre>',
  '<table><tr><td><pre>1\n2</pre><td><pre>a = (\n50)</pre></table>',
  '<table><tr><td class=blob-num data-line-number=1><td class=blob-code>a = (<tr><td class=blob-num>2<td class=blob-code>50)</table>',
  '<pre><div>a = (</div><div>50)</div><button>Copy</button></pre>',
])('code loses its line numbers: %s', async (html) => {
  expect(await textOf(html)).toBe('```\na = (\n50)\n```');
});

test('numbers that belong to preformatted text stay', async () => {
  const html = '<pre><a href="#section-3">3</a>. See page <a href="#12">12</a></pre>';
  expect(await textOf(html)).toBe('```\n3. See page 12\n```');
});

test('a blank cell whose class names its column stays blank', async () => {
  expect(await textOf('<table><tr><th>Task<th>Done<tr><td>Mow<td class=check></table>')).toMatch(/\| Mow \| {2}\|$/);
});

describe('hidden text', () => {
  test.each([
    ["a filing's codes", `${SCRIPT}<div style="display:none"><ix:header>0001 FY</ix:header></div><p>12`],
    ['a sort key', `${SCRIPT}<span style="display:none">0001</span>12`],
    ['text that nothing can open', '<style>.z{display:none}</style><p class=z>planted<p>12'],
    ["a drawing's definitions", '<svg><defs><text>unused</text></defs></svg>12'],
  ])('%s is left out', async (_, html) => {
    expect(await textOf(html)).toBe('12');
  });

  test('leaving it out is reported', async () => {
    expect((await read('<p hidden>planted<p>12')).warnings).toEqual([expect.stringContaining('never shows')]);
  });

  test.each([
    ['a closed tab', '<div role=tabpanel hidden>15</div>'],
    ['a block on a page with scripts', `${SCRIPT}<div style="display:none">15</div>`],
    ['what shows on hover', '<style>.z{display:none}a:hover .z{display:block}</style><p class=z>15'],
  ])('%s stays', async (_, html) => {
    expect(await textOf(`<p>12</p>${html}`)).toBe('12\n\n15');
  });
});

test.each([
  [
    'a notice for browsers without scripts',
    `<body><noscript>Turn scripts on.</noscript><div id=x></div>${SCRIPT}`,
    /scripts/,
  ],
  ['only a menu', `<nav><a href=/a>Home</a></nav><p>Welcome<div id=root></div>${SCRIPT}`, /scripts/],
  ['a wait', `<p>Loading…</p>${SCRIPT}`, /scripts/],
  ['frames', '<frameset><frame src=a.html></frameset>', /frames/],
  ['a frame', '<p>See below<iframe src="https://example.org/terms"></iframe>', /frames/],
  ['a redirect', '<meta http-equiv=refresh content="0; url=b.html">', /another/],
])('a page with %s warns', async (_, html, warning) => {
  expect((await read(html)).warnings).toEqual([expect.stringMatching(warning)]);
});

test('a short page with a script and a tracking frame does not', async () => {
  expect((await read(`<p>Closed today.${SCRIPT}<iframe src=/count width=0></iframe>`)).warnings).toEqual([]);
});

describe('content=main', () => {
  const STORY = 'The footbridge reopened on Monday after six weeks of repairs to its deck. '.repeat(8).trim();
  const ARTICLE = `<h1>Bridge</h1><p>${STORY}</p>`;
  const LINKS = ['News', 'Sport', 'Jobs', 'Shop'].map((name) => `<a href=/${name}>${name}</a>`).join(' | ');
  const main = async (html) => (await read(html, { content: 'main' })).text;

  test.each([
    ['landmarks', `<header>The Gazette</header><nav>${LINKS}</nav>${ARTICLE}<footer>All rights reserved</footer>`],
    [
      'a main element',
      `<div>Today's offer</div><main>${ARTICLE}<div class=share-bar>${LINKS}</div></main><div>Bye</div>`,
    ],
    ['one article', `<div>Today's offer</div><article>${ARTICLE}</article>`],
    [
      'names',
      `<div id=cookieBanner>We use cookies.</div>${ARTICLE}<div class=sidebar>${LINKS}</div><div id=footer>Bye</div>`,
    ],
    ['nothing', `<table><tr><td>${LINKS}</table>${ARTICLE}`],
    ['the title in its header', `<header><nav>${LINKS}</nav><h1>Bridge</h1></header><main><p>${STORY}</main>`],
    ['a misleading name around it', `<div class="with-sidebar has-footer">${ARTICLE}</div>`],
  ])('finds the article on a page with %s', async (_, html) => {
    expect(await main(html)).toBe(`# Bridge\n\n${STORY}`);
  });

  test.each([
    ['a remark beside the text', `${ARTICLE}<aside>Cyclists must dismount.</aside>`],
    ['text outside a small main element', `<main><p>Summary</main>${ARTICLE}`],
    ['an index', `<nav>${LINKS}</nav>`],
    [
      "an article's own header and footer",
      `<article><header>By Ann</header>${ARTICLE}<footer>Corrected</footer></article>`,
    ],
  ])('keeps %s', async (_, html) => {
    expect(await main(html)).toBe(await textOf(html));
  });

  test('furniture is marked among the blocks, and kept by default', async () => {
    const { blocks } = await read(`<nav>${LINKS}</nav>${ARTICLE}`, { output: 'blocks' });
    expect(blocks.map(({ type }) => type)).toEqual(['furniture', 'heading', 'paragraph']);
  });
});

test.each([
  ['meta elements', '<meta name=author content=Ann><meta property="article:published_time" content=2031-03-04>'],
  [
    'linked data',
    '<script type="application/ld+json">{"author":[{"name":"Ann"}],"datePublished":"2031-03-04"}</script>',
  ],
])('metadata from %s', async (_, head) => {
  const { metadata } = await read(`<title>Rain</title>${head}<p>x`);
  expect(metadata).toEqual({ title: 'Rain', author: 'Ann', created: '2031-03-04' });
});
