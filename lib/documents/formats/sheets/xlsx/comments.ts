import { child, childElements, textOf, type XmlElement } from '../../../containers/xml.js';
import { parseArea } from '../address.js';
import type { Comment } from '../workbook.js';
import { unescapeString } from './strings.js';

function commentAt({ attributes }: XmlElement, text: string, details: Partial<Comment>): Comment[] {
  const area = parseArea(attributes.ref);
  return area && text.trim() ? [{ row: area.top, column: area.left, text: unescapeString(text), ...details }] : [];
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
        const text = runs.map((run) => textOf(child(run, 't') ?? run)).join('');
        return commentAt(note, text, { author: authors[Number(note.attributes.authorId)] });
      }),
    ...posts.flatMap((post) => {
      const { personId, dT, parentId } = post.attributes;
      return commentAt(post, textOf(child(post, 'text')), {
        author: names.get(personId),
        date: dT,
        isReply: !!parentId,
      });
    }),
  ];
}
