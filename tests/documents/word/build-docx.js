import { zipOf } from '../../support/containers.js';
import { contentTypes, relationships } from '../office/harness.js';

const NAMESPACE = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"';

export const run = (text, properties = '') =>
  `<w:r><w:rPr>${properties}</w:rPr><w:t xml:space="preserve">${text}</w:t></w:r>`;
export const paragraph = (content, properties = '') =>
  `<w:p><w:pPr>${properties}</w:pPr>${content.startsWith('<') ? content : run(content)}</w:p>`;
export const cell = (content, properties = '') =>
  `<w:tc><w:tcPr>${properties}</w:tcPr>${content.startsWith('<') ? content : paragraph(content)}</w:tc>`;
export const row = (...cells) => `<w:tr>${cells.join('')}</w:tr>`;
export const table = (...rows) => `<w:tbl>${rows.join('')}</w:tbl>`;
export const part = (root, content) => `<w:${root} ${NAMESPACE}>${content}</w:${root}>`;

export function field(instruction, result, form = '') {
  const mark = (type, inner = '') => `<w:r><w:fldChar w:fldCharType="${type}">${inner}</w:fldChar></w:r>`;
  const shown = result === undefined ? '' : mark('separate') + run(result);
  return `${mark('begin', form)}<w:r><w:instrText>${instruction}</w:instrText></w:r>${shown}${mark('end')}`;
}

/** The members of a .docx. `parts` maps a file name, which is also its relationship id, to `[type, content]`. */
export function docxMembers(body, parts = {}) {
  const entries = Object.entries(parts);
  return {
    '[Content_Types].xml': contentTypes('word/document.xml', 'wordprocessingml.document'),
    '_rels/.rels': relationships([['main', 'officeDocument', 'word/document.xml']]),
    'word/document.xml': part('document', `<w:body>${body}</w:body>`),
    'word/_rels/document.xml.rels': relationships(entries.map(([name, [type]]) => [name, type, name])),
    ...Object.fromEntries(entries.flatMap(([name, [, content]]) => (content ? [[`word/${name}`, content]] : []))),
  };
}

export const docx = (body, parts) => zipOf(docxMembers(body, parts));
