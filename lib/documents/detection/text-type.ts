import { supportedExtensions } from 'file-type';
import mime from 'mime-types';
import { findFormat, rowOf } from '../registry.js';
import type { FileType, SourceFile } from '../types.js';
import { extensionOfMimeType, extensionOfName } from './hints.js';
import { formatOfExtension, typeOfExtension } from './known-types.js';
import { isMail } from './signatures.js';

const PROLOG = /\s*(?:<\?[^>]*>|<!--.*?-->|<!doctype\s(?!\s*html)[^>[]*(?:\[[^\]]*\]\s*)?>)/isy;
const HTML_DOCUMENT = /^<(?:!doctype\s+html|html|head|body)[\s>]/i;
const HTML_FRAGMENT = /^<(?:meta|title|link|style|script|table|div|p|h[1-6]|ul|ol|section|article|main|center)[\s>]/i;
const XML_WORKBOOK = /^<(?:\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet/;
const TEXT_MIME_TYPE = /^text\/|^application\/(?:.*\+)?(?:json|xml|yaml|toml|sql|x-sh|x-ndjson|x-subrip)$/;
/** Names that say nothing about a text, beyond those `file-type` knows as binary. */
const MISLEADING = new Set(['.bin', '.tmp', '.download', '.jpeg', '.tiff', '.mpeg', '.wma', '.wmv']);
const TEXT_WITH_SIGNATURE = new Set(['.xml', '.ics', '.vcf', '.vtt', '.reg', '.mts', '.ps', '.eps', '.stl']);
const DATA_EXTENSIONS = ['.xml', '.json'];
const SAMPLE_ROWS = 50;

function firstTag(text: string): string {
  let start = 0;
  for (PROLOG.lastIndex = 0; PROLOG.test(text);) start = PROLOG.lastIndex;
  return text.slice(start).trimStart();
}

/** `.csv` or `.tsv` when nearly every line has as many fields as the next, and the lines are not prose or code. */
function delimitedExtension(text: string): string | undefined {
  if (/^\s*[[{<#]/.test(text)) return undefined;
  const lines = text
    .replace(/"[^"]*"/g, 'x')
    .split(/[\r\n]+/, SAMPLE_ROWS)
    .filter((line) => line.trim());
  if (lines.length < 2) return undefined;
  const most = (test: (line: string) => boolean): boolean => lines.filter(test).length >= lines.length * 0.8;
  const delimiter = ['\t', ';', ',', '|'].find((candidate) => {
    const width = lines[lines.length >> 1]!.split(candidate).length;
    // Rows of a wide table may be a field out.
    const slack = width > 2 ? 1 : 0;
    if (width < 2 || !most((line) => Math.abs(line.split(candidate).length - width) <= slack)) return false;
    const isPunctuation = (line: string): boolean =>
      line.split(candidate).every((field, index) => index === 0 || /^(?: |$)/.test(field));
    return !most(isPunctuation) && !most((line) => line.startsWith(candidate));
  });
  return delimiter && (delimiter === '\t' ? '.tsv' : '.csv');
}

function namesPlainText(extension: string): boolean {
  if (!extension || MISLEADING.has(extension)) return false;
  const format = formatOfExtension(extension);
  if (format && !rowOf(format).hasSharedExtensions) return false;
  return TEXT_WITH_SIGNATURE.has(extension) || !supportedExtensions.has(extension.slice(1));
}

function plainText(extension: string): FileType {
  const known = mime.lookup(extension) || '';
  const mimeType = TEXT_MIME_TYPE.test(known) && known !== 'image/svg+xml' ? known : 'text/plain';
  return { kind: 'document', format: 'text', extension, mimeType };
}

/** Chooses among the kinds of text. Here the name counts, as only it tells a web page from a template's source. */
function storedType(text: string, start: string, named: string, served: string): FileType {
  const isHtml = HTML_DOCUMENT.test(start);

  if (/^<svg[\s>]/.test(start) && (named === '.svg' || !namesPlainText(named))) {
    return { kind: 'image', format: 'text', extension: '.svg', mimeType: 'image/svg+xml' };
  }
  // An address such as `report.php` names the program that made the reply, not the reply.
  const isServedPage = formatOfExtension(served) === 'html' && (isHtml || HTML_FRAGMENT.test(start));
  const isServedTable = formatOfExtension(served) === 'csv' && named !== '.txt';
  if (namesPlainText(named) && !isServedPage && !isServedTable) return plainText(named);

  if (XML_WORKBOOK.test(start)) return typeOfExtension('.xls');
  if (isHtml) return typeOfExtension(formatOfExtension(named) === 'html' ? named : '.html');
  const hint = [named, served].find((extension) => ['html', 'csv', 'eml'].includes(formatOfExtension(extension) ?? ''));
  if (isMail(text)) return typeOfExtension(formatOfExtension(named) === 'eml' ? named : '.eml');
  if (hint && (formatOfExtension(hint) !== 'eml' || /^(?:From |[\w-]+:)/.test(text))) return typeOfExtension(hint);
  if (HTML_FRAGMENT.test(start) && served !== '.md') return typeOfExtension('.html');
  if (served !== '.txt' && namesPlainText(served)) return plainText(served);
  const delimited = delimitedExtension(text);
  if (delimited) return typeOfExtension(delimited);
  if (/^\s*<\?xml/.test(text)) return plainText('.xml');
  return plainText(/^\s*(?:\[\s*)?\{\s*"/.test(text) ? '.json' : '.txt');
}

/** The type to store a text under, and the format to read it as if its opening shows one. */
export function textType(text: string, source: SourceFile): FileType {
  const named = extensionOfName(source.filename);
  const served = extensionOfMimeType(source.contentType);
  const start = firstTag(text);
  const type = storedType(text, start, named, served);
  const format = findFormat(({ opening }) => opening?.(start, named));
  if (!format) return type;
  const { extensions, staysText } = rowOf(format);
  const isOwnName = extensions.includes(named) || !namesPlainText(named);
  if (isOwnName && !staysText) return { ...type, format };
  // A feed may come from `news.php`, but `notes.txt` that quotes subtitles is only a text.
  const mayBeRead =
    isOwnName || [named, served].some((hint) => DATA_EXTENSIONS.includes(hint) || extensions.includes(hint));
  return mayBeRead ? { ...type, dialect: format } : type;
}
