import { readFile } from 'node:fs/promises';

/** Opens an OLE compound file and gives its top-level streams by name; one that is absent is empty. */
export async function compoundStreams(path: string): Promise<(name: string) => Buffer> {
  const { default: cfb } = await import('cfb');
  const container = cfb.parse(await readFile(path));
  return (name) => {
    const content = cfb.find(container, `/${name}`)?.content ?? [];
    return Buffer.isBuffer(content) ? content : Buffer.from(content);
  };
}
