import { extensionOfName } from '../../detection/hints.js';
import { comesFromFullDisk } from '../../isolation/full-disk.js';
import { code, heading, paragraph, placed, type Block } from '../../model/index.js';
import { BudgetError } from '../../nesting-budget.js';
import { reasonOf } from '../../try-readers.js';
import type { ContainerContext, Part, Reading } from '../../types.js';

export interface Sections {
  blocks: Block[];
  warnings: string[];
}

/** What operating systems, Office and version control leave in a folder. */
export const CLUTTER =
  /(?:^|\/)(?:(?:__MACOSX|\.git|\.svn|\.hg)\/|(?:\.DS_Store|Thumbs\.db|desktop\.ini|(?:\._|~\$)[^/]*)$)/i;

/** Source code and data are fenced, so that a `#` or `|` in them is not taken for Markdown. */
function bodyOf({ blocks }: Reading, name: string): Block[] {
  return blocks.flatMap((block) => {
    if (block.type !== 'verbatim') return block;
    if (block.syntax === 'code') return code(block.text, extensionOfName(name.replace(/\.gz$/i, '')).slice(1));
    return block.text.trim() ? { ...block, text: block.text.trimEnd() } : [];
  });
}

/** Adds a section for a part under a heading that names it. One that cannot be read is named in a warning. */
export async function addPart(
  { blocks, warnings }: Sections,
  part: Part,
  label: string,
  context: ContainerContext,
  keepAlive: () => void,
): Promise<void> {
  const file = context.location + part.name.replace(/\p{Cc}+/gu, ' ');
  let body: Block[];
  try {
    const reading = await context.readInner({ ...part, name: file }, keepAlive);
    body = bodyOf(reading, file);
    for (const warning of reading.warnings)
      warnings.push(warning.startsWith(`${file}/`) ? warning : `${file}: ${warning}`);
  } catch (error) {
    if (error instanceof BudgetError || comesFromFullDisk(error)) throw error;
    body = paragraph('[Not read]');
    warnings.push(`${file} was not read: ${reasonOf(error)}.`);
  }
  for (const block of placed([...heading(2, `${label}: ${file}`), ...body], { file })) blocks.push(block);
}

export async function readParts(parts: Part[], label: string, context: ContainerContext): Promise<Sections> {
  const sections: Sections = { blocks: [], warnings: [] };
  for (const [index, part] of parts.entries()) {
    await addPart(sections, part, label, context, () => context.progress(index, parts.length));
    context.progress(index + 1, parts.length);
  }
  return sections;
}
