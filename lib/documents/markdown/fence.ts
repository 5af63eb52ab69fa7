/** A code block whose fence is longer than any run of backticks inside, so the text cannot close it. */
export function fenced(text: string, label = ''): string {
  let longest = 2;
  for (const [run] of text.matchAll(/`{3,}/g)) longest = Math.max(longest, run.length);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${label.replace(/[`\r\n]/g, '_')}\n${text}${text.endsWith('\n') ? '' : '\n'}${fence}`;
}
