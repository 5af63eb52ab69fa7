/** A fenced block, which stays as it is, or whitespace that says nothing. */
const CODE_OR_SLACK = /^ *(`{3,})[^`\n]*\n[^]*?(?:^ *\1`* *$|(?![^]))|(?<![ \t])(?:[ \t]*\n[ \t\n]*\n|[ \t]+$)/gm;

/** Unix line ends, no trailing spaces, and at most one blank line in a row outside code. */
export function tidyMarkdown(markdown: string): string {
  return markdown
    .replace(/\r\n?/g, '\n')
    .replace(CODE_OR_SLACK, (match, fence) => (fence ? match : match.endsWith('\n') ? '\n\n' : ''))
    .replace(/^\n+/, '')
    .trimEnd();
}
