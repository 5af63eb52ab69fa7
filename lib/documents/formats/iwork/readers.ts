import { ServiceError } from '../../../errors.js';
import { DOCUMENT_LIMITS } from '../../../limits.js';
import { withTempFile } from '../../containers/temp-file.js';
import { keyOf, withZip, type ZipArchive, type ZipMember } from '../../containers/zip-archive.js';
import { iworkFolder } from '../../detection/signatures.js';
import { mustFit } from '../../nesting-budget.js';
import type { BlockResult, ReadContext, Reader, ReaderTable } from '../../types.js';
import { Margins } from '../office/margins.js';
import type { IworkDocument } from './document.js';
import { drawableBlocks } from './drawables.js';
import { ObjectStore, TYPE } from './object-store.js';
import { readOldXml } from './old-xml.js';
import { readProgram } from './programs.js';
import { textBlocks } from './text.js';

const DATA_FILES = { list: 4, id: 1, name: 4 };
/** Undo history and the data for working together are large, say nothing, and may be packed in another way. */
const CONTENT_FILE = /^(?!__MACOSX\/)(?!.*(?:OperationStorage|ViewState|ActivityStream)).*\.iwa$/;
const PICTURE_FILE = /\.(?:png|jpe?g|gif|tiff?|webp|heic)$/i;
const UNREAD_WARNING = 'Some text that lies outside the body and its boxes, such as on a template page, was left out.';
const BODY_OR_BOX = [0, 3];

function bytesOf(member: ZipMember): Promise<Buffer> {
  mustFit(member.size, DOCUMENT_LIMITS.fileBytes, 'bytes in a document');
  return member.bytes();
}

async function loadObjects(archive: ZipArchive, context: ReadContext): Promise<ObjectStore> {
  const store = new ObjectStore();
  const files = archive.members.filter(({ name }) => CONTENT_FILE.test(name));
  for (const [index, member] of files.entries()) {
    store.add(await bytesOf(member));
    context.progress(index, files.length);
  }
  return store;
}

/** The pictures' files, by the id that the document knows them under. */
async function loadPictures(
  archive: ZipArchive,
  folder: string,
  store: ObjectStore,
): Promise<Map<number | undefined, Buffer>> {
  const pictures = new Map<number | undefined, Buffer>();
  for (const file of store.get(store.idsOfType(TYPE.metadata)[0])?.message.messages(DATA_FILES.list) ?? []) {
    const member = archive.member(`${folder}Data/${file.string(DATA_FILES.name)}`);
    if (member && PICTURE_FILE.test(member.name)) pictures.set(file.number(DATA_FILES.id), await bytesOf(member));
  }
  return pictures;
}

function hasUnreadText({ store, read }: IworkDocument): boolean {
  return store.idsOfType(TYPE.storage).some((id) => {
    if (read.has(id)) return false;
    const { message } = store.get(id)!;
    return BODY_OR_BOX.includes(message.number(1) ?? 3) && /[\p{L}\p{N}]/u.test(message.string(3) ?? '');
  });
}

async function readPackage(archive: ZipArchive, context: ReadContext): Promise<BlockResult> {
  const folder = iworkFolder(archive.members.map(({ name }) => keyOf(name))) ?? '';
  if (archive.member(`${folder}.iwpv2`) || archive.member(`${folder}.iwph`)) {
    throw new ServiceError('document_encrypted', 'The document is encrypted; save a copy without a password');
  }
  const old = ['xml', 'xml.gz', 'apxl', 'apxl.gz'].map((end) => archive.member(`${folder}index.${end}`)).find(Boolean);
  if (old) return readOldXml(await bytesOf(old));

  const index = archive.member(`${folder}Index.zip`);
  const store = index
    ? await withTempFile(await bytesOf(index), (path) => withZip(path, (inner) => loadObjects(inner, context)))
    : await loadObjects(archive, context);
  const pictures = context.options.pictures === 'link' ? await loadPictures(archive, folder, store) : undefined;
  const document: IworkDocument = {
    store,
    margins: new Margins(),
    read: new Set(),
    textBlocks: (storage) => textBlocks(document, storage),
    drawableBlocks: (drawable) => drawableBlocks(document, drawable),
    pictureBytes: (id) => pictures?.get(id),
  };
  const result = readProgram(document, context.options);
  // The templates of Keynote always hold sample text, so there it shows nothing.
  const isIncomplete = result.metadata?.pages === undefined && hasUnreadText(document);
  return isIncomplete ? { ...result, warnings: [...(result.warnings ?? []), UNREAD_WARNING] } : result;
}

const iwork: Reader[] = [
  {
    name: 'iwork',
    native: false,
    read: (context) =>
      withZip(context.path, (archive) => readPackage(archive, context)).catch((error: unknown) => {
        // A position that points at nothing surfaces so, with a message that would tell the user nothing.
        throw (error as Error).name === 'RangeError' ? new Error('the document is damaged', { cause: error }) : error;
      }),
  },
];

export const readers: ReaderTable = { pages: iwork, keynote: iwork, numbers: iwork };
