interface Field {
  text: string;
  /** The position of the delimiter or line end that follows. */
  end: number;
}

function skipSpaces(text: string, from: number): number {
  let at = from;
  while (text[at] === ' ') at++;
  return at;
}

/** Undefined when the quotes do not enclose the whole field, as in `"Big" Joe`: they are then part of its text. */
function quotedField(text: string, opening: number, delimiter: string): Field | undefined {
  let usesBackslash = false;
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    const end = skipSpaces(text, at + 1);
    const endsField = end === text.length || text[end] === delimiter || text[end] === '\n';
    if (text[at - 1] === '\\' && (usesBackslash || (!endsField && text[at + 1] !== '"'))) usesBackslash = true;
    else if (text[at + 1] === '"') at++;
    else if (endsField) return { text: text.slice(opening + 1, at).replaceAll(usesBackslash ? '\\"' : '""', '"'), end };
    else break;
  }
  return undefined;
}

/** RFC 4180 records, read leniently: a stray quote spoils no other field. Lines end in `\n`. */
export function* csvRecords(text: string, delimiter: string): Generator<{ fields: string[]; end: number }> {
  const find = (character: string, from: number): number => {
    const at = text.indexOf(character, from);
    return at < 0 ? text.length : at;
  };
  let [nextDelimiter, nextLine] = [-1, -1];
  let fields: string[] = [];
  for (let at = 0; at < text.length || fields.length > 0;) {
    const opening = skipSpaces(text, at);
    const quoted = text[opening] === '"' ? quotedField(text, opening, delimiter) : undefined;
    if (nextDelimiter < at) nextDelimiter = find(delimiter, at);
    if (nextLine < at) nextLine = find('\n', at);
    const end = quoted?.end ?? Math.min(nextDelimiter, nextLine);
    fields.push(quoted?.text ?? text.slice(at, end));
    at = end + 1;
    if (text[end] === delimiter) continue;
    yield { fields, end };
    fields = [];
  }
}
