import { open, readFile } from 'node:fs/promises';
import CFB from 'cfb';
import { ServiceError } from '../../../errors.js';
import { encryptedDocument } from '../../formats/office/encrypted.js';
import { COMPOUND_SIGNATURE } from '../compound-file.js';
import { decryptPackage } from './ooxml.js';

async function isCompoundFile(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    return (await file.read(Buffer.alloc(COMPOUND_SIGNATURE.length))).buffer.equals(COMPOUND_SIGNATURE);
  } finally {
    await file.close();
  }
}

/** The docx, xlsx or pptx inside an encrypted Office file. Other encrypted packages cannot be opened. */
export async function unlockedBytes(path: string, password: string | undefined): Promise<Buffer> {
  if (!(await isCompoundFile(path))) throw encryptedDocument();
  const bytes = await readFile(path);
  try {
    const container = CFB.parse(bytes);
    const stream = (name: string): Buffer => {
      const content = CFB.find(container, `/${name}`)?.content ?? [];
      return Buffer.isBuffer(content) ? content : Buffer.from(content);
    };
    return decryptPackage(stream('EncryptionInfo'), stream('EncryptedPackage'), password);
  } catch (cause) {
    if (cause instanceof ServiceError) throw cause;
    throw new ServiceError('document_encrypted', 'The document is encrypted, and too damaged to open', { cause });
  }
}
