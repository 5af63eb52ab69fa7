import { child, childElements, textOf, type XmlElement } from '../../../containers/xml.js';
import { isBlank, type Inline } from '../../../model/index.js';
import { parseArea } from '../address.js';
import { PLAIN_FONT, shownText, type Run } from '../cell-font.js';
import type { Comment } from '../workbook.js';
import { FontReader, unescapeString } from './strings.js';

function commentAt({ attributes }: XmlElement, text: Inline, details: Partial<Comment>): Comment[] {
  const area = parseArea(attributes.ref);
  return area && !isBlank(text) ? [{ row: area.top, column: area.left, text, ...details }] : [];
}

function runOf(run: XmlElement): Run {
  const fonts = new FontReader();
  for (const { name, attributes } of childElements(child(run, 'rPr'))) fonts.read(name, () => attributes.val);
  return { text: unescapeString(textOf(child(run, 't') ?? run)), font: fonts.take() };
}

/** A thread is also stored as a note for older versions of Excel, and that copy is left out. */
export function commentsOf(notes?: XmlElement, threads?: XmlElement, people?: XmlElement): Comment[] {
  const names = new Map(
    childElements(people, 'person').map(({ attributes }) => [attributes.id, attributes.displayName]),
  );
  const posts = childElements(threads, 'threadedComment');
  const threadedCells = new Set(posts.map(({ attributes }) => attributes.ref));
  const authors = childElements(child(notes, 'authors'), 'author').map(textOf);
  return [
    ...childElements(child(notes, 'commentList'), 'comment')
      .filter(({ attributes }) => !threadedCells.has(attributes.ref))
      .flatMap((note) => {
        const runs = childElements(child(note, 'text')).filter(({ name }) => name === 't' || name === 'r');
        const text = shownText(runs.map(runOf), PLAIN_FONT);
        return commentAt(note, text, { author: authors[Number(note.attributes.authorId)] });
      }),
    ...posts.flatMap((post) => {
      const { personId, dT, parentId } = post.attributes;
      return commentAt(post, unescapeString(textOf(child(post, 'text'))), {
        author: names.get(personId),
        date: dT,
        isReply: !!parentId,
      });
    }),
  ];
}
