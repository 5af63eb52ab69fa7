import { Readable } from 'node:stream';
import { attribute, streamXml } from '#lib/documents/formats/sheets/xml-stream.js';

async function trace(...chunks) {
  let seen = '';
  await streamXml(
    { name: 'part.xml', open: async () => Readable.from(chunks) },
    {
      open: (name, attributes) => (seen += `(${name}:${attribute(attributes, 'v') ?? ''}|`),
      text: (text) => (seen += text),
      close: (name) => (seen += `|${name})`),
    },
  );
  return seen;
}

test('gives the same events wherever the stream is cut', async () => {
  const xml = Buffer.from(
    `<?xml version="1.0"?><x:a nv="no" w=' v="no"' x:v = "1>&amp;"><!-- <b> --><b/>é&#x1F600;&other;<![CDATA[<&>]]></x:a >`,
  );
  for (let cut = 2; cut < xml.length; cut++) {
    expect(await trace(xml.subarray(0, cut), xml.subarray(cut))).toBe('(a:1>&|(b:||b)é😀&other;<&>|a)');
  }
});

test.each(['<a><b v="1', '<a><b>1</b>'])('refuses %s as cut short', async (xml) => {
  await expect(trace(Buffer.from(xml))).rejects.toThrow('cut short');
});
