import { readFileSync } from 'node:fs';
import CFB from 'cfb';
import { readDocument } from '#lib/documents/read-document.js';
import { compoundOf } from '../../support/containers.js';
import { scratchFiles } from '../../support/scratch-files.js';

export const fixture = (name) => readFileSync(new URL(`../../fixtures/${name}`, import.meta.url));

/** Gives a function that converts bytes, with no name to go by, and checks that native readers change nothing. */
export function converter() {
  const sourceOf = scratchFiles();
  return async (bytes, options) => {
    const source = sourceOf(bytes);
    const portable = await readDocument(source, options, { nativeReaders: false });
    expect(await readDocument(source, options, { nativeReaders: true })).toEqual(portable);
    return portable;
  };
}

/** A relationships part from `[id, type, target]` entries. */
export function relationships(entries, base = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships') {
  const list = entries.map(([id, type, target]) => {
    const mode = /^\w+:/.test(target) ? ' TargetMode="External"' : '';
    return `<Relationship Id="${id}" Type="${base}/${type}" Target="${target}"${mode}/>`;
  });
  return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${list.join('')}</Relationships>`;
}

export function contentTypes(mainPart, type) {
  const contentType = `application/vnd.openxmlformats-officedocument.${type}.main+xml`;
  return `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Override PartName="/${mainPart}" ContentType="${contentType}"/></Types>`;
}

/** A copy of an OLE compound file after `edit` has changed its streams. */
export function editedCompound(bytes, edit) {
  const entries = CFB.parse(bytes).FileIndex.filter(({ type }) => type === 2);
  const streams = Object.fromEntries(entries.map(({ name, content }) => [name, Buffer.from(content ?? [])]));
  edit(streams);
  return compoundOf(streams);
}

export const points = (values) => values.map((value, idx) => `<c:pt idx="${idx}"><c:v>${value}</c:v></c:pt>`).join('');

export const BAR_CHART = `<c:chartSpace><c:chart><c:plotArea><c:barChart><c:ser>
  <c:tx><c:v>Plums</c:v></c:tx><c:cat><c:strLit>${points(['May'])}</c:strLit></c:cat><c:val><c:numLit>${points([4])}</c:numLit></c:val>
</c:ser></c:barChart></c:plotArea></c:chart></c:chartSpace>`;
export const BAR_CHART_TEXT = 'Bar chart\n\n|  | Plums |\n| --- | --- |\n| May | 4 |';

const node = (id, text) => `<dgm:pt modelId="${id}"><dgm:t><a:p><a:r><a:t>${text}</a:t></a:r></a:p></dgm:t></dgm:pt>`;
const link = (from, to, order) => `<dgm:cxn srcId="${from}" destId="${to}" srcOrd="${order}"/>`;

export const SMART_ART = `<dgm:dataModel>
  <dgm:ptLst><dgm:pt modelId="0" type="doc"/>${node(3, 'Sales')}${node(1, 'Board')}${node(2, 'Growing')}</dgm:ptLst>
  <dgm:cxnLst>${link(1, 3, 1)}${link(1, 2, 0)}${link(0, 1, 0)}${link(3, 1, 0)}</dgm:cxnLst>
</dgm:dataModel>`;
export const SMART_ART_TEXT = '- Board\n    - Growing\n    - Sales';
