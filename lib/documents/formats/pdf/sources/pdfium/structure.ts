import type { Bookmark } from '../../layout/headings.js';
import { headingLevelOf, metadataOf, type Outline } from '../source.js';
import type { Handle, Pdfium } from './library.js';

const FULL_XFA_FORM = 2;

/** The heading level of each piece of marked content that is tagged as a heading. */
export function taggedHeadings(pdfium: Pdfium, page: Handle): Map<number, number> {
  const { c } = pdfium;
  const levels = new Map<number, number>();
  const visit = (tag: Handle, inherited?: number): void => {
    if (!tag) return;
    const level = headingLevelOf(pdfium.text(c.FPDF_StructElement_GetType, tag, 'utf16le')) ?? inherited;
    for (let index = 0, count = c.FPDF_StructElement_CountChildren(tag); index < count; index++) {
      const contentId = c.FPDF_StructElement_GetChildMarkedContentID(tag, index);
      if (contentId < 0) visit(c.FPDF_StructElement_GetChildAtIndex(tag, index), level);
      else if (level) levels.set(contentId, level);
    }
  };
  const tree = c.FPDF_StructTree_GetForPage(page);
  for (let index = 0, count = c.FPDF_StructTree_CountChildren(tree); index < count; index++)
    visit(c.FPDF_StructTree_GetChildAtIndex(tree, index));
  c.FPDF_StructTree_Close(tree);
  return levels;
}

function bookmarksOf(pdfium: Pdfium, document: Handle): Bookmark[] {
  const { c } = pdfium;
  // A damaged file's bookmarks can form a loop.
  const found = new Map<Handle, Bookmark>();
  const visit = (parent: Handle, level: number): void => {
    let entry = c.FPDFBookmark_GetFirstChild(document, parent);
    for (; entry && !found.has(entry); entry = c.FPDFBookmark_GetNextSibling(document, entry)) {
      found.set(entry, { title: pdfium.text(c.FPDFBookmark_GetTitle, entry, 'utf16le'), level });
      visit(entry, level + 1);
    }
  };
  visit(0, 1);
  return [...found.values()];
}

export function outlineOf(pdfium: Pdfium, document: Handle): Outline {
  const { c } = pdfium;
  return {
    bookmarks: bookmarksOf(pdfium, document),
    attachments: Array.from({ length: c.FPDFDoc_GetAttachmentCount(document) }, (_, index) =>
      pdfium.text(c.FPDFAttachment_GetName, c.FPDFDoc_GetAttachment(document, index), 'utf16le'),
    ),
    isDynamicForm: c.FPDF_GetFormType(document) === FULL_XFA_FORM,
    metadata: metadataOf((key) =>
      pdfium.text((_, to, room) => c.FPDF_GetMetaText(document, pdfium.constant(key), to, room), document, 'utf16le'),
    ),
  };
}
