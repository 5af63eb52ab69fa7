import { verbatim, type Block } from '../../model/index.js';
import { joinPassages } from '../../writers/passage.js';
import { splitVerbatim } from '../../writers/split-verbatim.js';

/** Markdown from another converter, with one blank line between its blocks, as the blocks' texts are joined. */
export function markdownBlocks(markdown: string): Block[] {
  const passages = splitVerbatim({ type: 'verbatim', syntax: 'markdown', text: markdown }, {});
  return verbatim(joinPassages(passages), 'markdown');
}
