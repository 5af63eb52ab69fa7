/** Little enough to lay out without a pause on a phone, even as table cells. */
export const SECTION_CHARACTERS = 30_000;

const FENCE = /^ {0,3}(`{3,}(?=[^`]*$)|~{3,})(.*)$/;
const TABLE_RULE = /^\|[ :|-]+\|$/;

/** The end of a paragraph if there is one in the second half, else of a line, else of a code point. */
function endOfSection(text, start, size) {
  if (text.length - start <= size) return text.length;
  const window = text.slice(start, start + size);
  for (const separator of ['\n\n', '\n']) {
    const at = window.lastIndexOf(separator);
    if (at >= (separator === '\n' ? 0 : size / 2)) return start + at + separator.length;
  }
  return start + size - (text.codePointAt(start + size - 1) > 0xffff ? 1 : 0);
}

/** Cuts text, as it is asked for, into `{ text, end }` pieces that join back to it exactly. */
export function* plainSections(text, size = SECTION_CHARACTERS) {
  for (let start = 0, end; start < text.length; start = end) {
    end = endOfSection(text, start, size);
    yield { text: text.slice(start, end), end };
  }
}

/** The lines that reopen the code fence or the table that `markdown` ends in. */
function reopening(markdown) {
  let [fence, tableHead, previous] = ['', '', ''];
  for (const line of markdown.replace(/\r?\n$/, '').split(/\r?\n/)) {
    const [, marks, rest] = FENCE.exec(line) ?? [];
    if (fence) fence = marks?.startsWith(fence) && !rest.trim() ? '' : fence;
    else if (marks) [fence, tableHead] = [marks, ''];
    else if (!line.startsWith('|')) tableHead = '';
    else if (!tableHead && TABLE_RULE.test(line)) tableHead = `${previous}\n${line}`;
    previous = line;
  }
  return fence || tableHead ? `${fence || tableHead}\n` : '';
}

/** The same pieces, each of which reads as Markdown on its own. */
export function* markdownSections(text, size) {
  let opening = '';
  for (const section of plainSections(text, size)) {
    const markdown = opening + section.text;
    yield { ...section, text: markdown };
    opening = reopening(markdown);
  }
}
