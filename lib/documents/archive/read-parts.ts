import { BudgetError } from '../nesting-budget.js';
import { fenced } from '../markdown/fence.js';
import { extensionOfName } from '../detection/known-types.js';
import { reasonOf } from '../try-readers.js';
import type { ContainerContext, Conversion, Part } from '../types.js';

const PROSE_EXTENSIONS = ['', '.txt', '.text', '.md', '.markdown'];

/** Source code and data are fenced, so that a `#` or `|` in them is not taken for Markdown. */
function bodyOf({ format, text }: Conversion, name: string): string {
  const extension = extensionOfName(name);
  const isCode = format === 'text' && text.trim() && !PROSE_EXTENSIONS.includes(extension);
  return isCode ? fenced(text, extension.slice(1)) : text.trimEnd();
}

/** A section for each part under a heading that names it. One that cannot be read is named in a warning. */
export async function readParts(
  parts: Part[],
  label: string,
  context: ContainerContext,
): Promise<{ text: string; warnings: string[] }> {
  const sections: string[] = [];
  const warnings: string[] = [];
  for (const [index, part] of parts.entries()) {
    const name = context.location + part.name.replace(/\p{Cc}+/gu, ' ');
    const heading = `## ${label}: ${name}`;
    try {
      const conversion = await context.readPart({ ...part, name }, () => context.progress(index, parts.length));
      sections.push(`${heading}\n\n${bodyOf(conversion, name)}`.trimEnd());
      for (const warning of conversion.warnings) {
        warnings.push(warning.startsWith(`${name}/`) ? warning : `${name}: ${warning}`);
      }
    } catch (error) {
      if (error instanceof BudgetError) throw error;
      sections.push(`${heading}\n\n[Not read]`);
      warnings.push(`${name} was not read: ${reasonOf(error)}.`);
    }
    context.progress(index + 1, parts.length);
  }
  return { text: sections.join('\n\n'), warnings };
}
