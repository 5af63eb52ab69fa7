export interface Control {
  word: string;
  value: number | undefined;
}

/** Strings hold one byte a character, to be decoded once the font's code page is known. */
type RtfNode = RtfGroup | Control | string;
export type RtfGroup = RtfNode[];

const TOKEN = /\\([a-zA-Z]+)(-?\d+)? ?|\\'([0-9a-fA-F]{2})|\\(.)|([{}])|[^\\{}]+/gs;

export function isControl(node: RtfNode | undefined): node is Control {
  return typeof node === 'object' && !Array.isArray(node);
}

/** The word that says what a group is, after the `\*` that marks it as safe to skip. */
export function destinationOf([first, second]: RtfGroup): string {
  const control = isControl(first) && first.word === '*' ? second : first;
  return isControl(control) ? control.word : '';
}

export function controlIn(group: RtfGroup, word: string): Control | undefined {
  return group.find((node): node is Control => isControl(node) && node.word === word);
}

export function groupsIn(group: RtfGroup | undefined, destination?: string): RtfGroup[] {
  return (group ?? []).filter(
    (node): node is RtfGroup => Array.isArray(node) && (!destination || destinationOf(node) === destination),
  );
}

export function parseRtf(bytes: Buffer): { root: RtfGroup; isComplete: boolean } {
  const source = bytes.toString('latin1');
  const root: RtfGroup = [];
  const open = [root];
  const token = new RegExp(TOKEN);
  token.lastIndex = source.indexOf('{\\rtf') + 1;
  if (token.lastIndex === 0) throw new Error('the file is not RTF');
  for (let match = token.exec(source); match; match = token.exec(source)) {
    const [whole, word, digits, hex, symbol, brace] = match;
    const group = open.at(-1)!;
    if (brace === '{') {
      open.push([]);
      group.push(open.at(-1)!);
    } else if (brace) {
      // Producers that close the document a brace too early are common, so the root never closes.
      if (open.length > 1) open.pop();
      else if (!source.includes('}', token.lastIndex)) return { root, isComplete: true };
    } else if (word === 'bin') token.lastIndex += Math.max(Number(digits ?? 0), 0);
    else if (word) group.push({ word, value: digits === undefined ? undefined : Number(digits) });
    else if (symbol && !'\\{}'.includes(symbol))
      group.push({ word: /[\r\n]/.test(symbol) ? 'par' : symbol, value: undefined });
    else {
      const text = hex ? String.fromCharCode(parseInt(hex, 16)) : (symbol ?? whole.replace(/[\r\n\0]/g, ''));
      if (typeof group.at(-1) === 'string') group.push((group.pop() as string) + text);
      else if (text) group.push(text);
    }
  }
  return { root, isComplete: false };
}
