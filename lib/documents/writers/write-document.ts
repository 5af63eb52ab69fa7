import { ServiceError } from '../../errors.js';
import { DOCUMENT_LIMITS } from '../../limits.js';
import type { Block } from '../model/index.js';
import { mustFit } from '../nesting-budget.js';
import { CHUNK_TOKENS } from '../options.js';
import type { Conversion, ConvertOptions, Reading } from '../types.js';
import { writeBlocks, writePages } from './blocks.js';
import { writeCsv } from './csv.js';
import { passagesOf, type MarkdownSettings } from './markdown.js';
import { joinPassages, type Passage, type Unit } from './passage.js';
import { PictureFolder } from './picture-folder.js';
import { PICTURE_SCHEME } from './picture-links.js';

/** The most that `](picture:<name>)` takes: a token for each of its characters. */
const PLACEHOLDER_TOKENS = 32;
const FURNITURE_WARNING = 'Menus, banners, running headers and footers were left out, as content=main asks.';

function withoutFurniture(blocks: Block[], warnings: Set<string>): Block[] {
  return blocks.flatMap((block) => {
    if (block.role === 'furniture') return (warnings.add(FURNITURE_WARNING), []);
    return 'blocks' in block && block.blocks ? { ...block, blocks: withoutFurniture(block.blocks, warnings) } : block;
  });
}

/** Counts as the text is made, so that a small file cannot first fill the memory with it. */
function* withinLimit(passages: Iterable<Passage>): Generator<Passage> {
  let characters = 0;
  const count = ({ text }: Unit): void =>
    mustFit((characters += text.length), DOCUMENT_LIMITS.outputCharacters, 'characters of text');
  function* counted(units: Iterable<Unit>): Generator<Unit> {
    for (const unit of units) {
      count(unit);
      yield unit;
    }
  }
  for (const passage of passages) {
    if (Array.isArray(passage.units)) passage.units.forEach(count);
    else passage.units = counted(passage.units);
    yield passage;
  }
}

async function markdownSettings(
  blocks: Block[],
  options: ConvertOptions,
  folder?: PictureFolder,
): Promise<MarkdownSettings> {
  const { links, output = 'text', pictureBase = PICTURE_SCHEME } = options;
  const settings: MarkdownSettings = { links };
  if (folder) {
    settings.pictureAddress = (picture) => {
      const name = folder.nameOf(picture);
      return name && pictureBase + name;
    };
  }
  const hasLinksToDrop = (block: Block): boolean =>
    links === 'text' && block.type === 'verbatim' && block.syntax === 'markdown';
  if (output === 'text' ? blocks.some(hasLinksToDrop) : blocks.some(({ type }) => type === 'verbatim')) {
    const { splitVerbatim } = await import('./split-verbatim.js');
    settings.split = (block) => splitVerbatim(block, settings);
  }
  return settings;
}

function maxTokensOf({ maxTokens = CHUNK_TOKENS.default }: ConvertOptions): number {
  const { least, most } = CHUNK_TOKENS;
  if (Number.isInteger(maxTokens) && maxTokens >= least && maxTokens <= most) return maxTokens;
  throw new ServiceError('invalid_parameter', `maxTokens must be a whole number from ${least} to ${most}`);
}

function linkTokensOf({ pictures, pictureBase, pictureLinkTokens = 0 }: ConvertOptions): number {
  return pictures === 'link' && pictureBase === undefined ? pictureLinkTokens : 0;
}

function pictureFolderOf(options: ConvertOptions, warnings: Set<string>): PictureFolder | undefined {
  const { pictures, pictureFolder, output } = options;
  if (pictures !== 'link') return undefined;
  if (!pictureFolder) throw new ServiceError('invalid_parameter', 'pictures=link needs a folder for the pictures');
  const least = linkTokensOf(options) + PLACEHOLDER_TOKENS;
  if (output !== 'chunks' || maxTokensOf(options) >= least) return new PictureFolder(pictureFolder);
  warnings.add(`Pictures are only marked: a link to one needs a maxTokens of ${least} or more.`);
  return undefined;
}

/** Gives what was read the form that the options ask for. */
export async function writeDocument(reading: Reading, options: ConvertOptions): Promise<Conversion> {
  const { format, reader, metadata } = reading;
  const warnings = new Set(reading.warnings);
  const blocks = options.content === 'main' ? withoutFurniture(reading.blocks, warnings) : reading.blocks;
  const folder = pictureFolderOf(options, warnings);
  const passages = withinLimit(passagesOf(blocks, await markdownSettings(blocks, options, folder)));

  const written: Pick<Conversion, 'text' | 'blocks' | 'chunks' | 'pages'> = { text: '' };
  if (options.output === 'blocks') written.blocks = writeBlocks(passages);
  else if (options.output === 'pages') written.pages = writePages(passages, metadata.pages);
  else if (options.output === 'chunks') {
    const { writeChunks } = await import('./chunks.js');
    written.chunks = await writeChunks(passages, maxTokensOf(options), linkTokensOf(options));
  } else if (reading.isForCsv) written.text = writeCsv(blocks, options.links);
  else written.text = joinPassages(passages);

  if (folder?.isIncomplete)
    warnings.add('Some pictures could not be taken out of the file as images, and are only marked.');
  return {
    ...written,
    format,
    reader,
    warnings: [...warnings],
    metadata,
    ...(options.pictures === 'link' && { pictures: folder?.files ?? [] }),
  };
}
