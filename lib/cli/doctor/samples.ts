/** A PDF with one line of ASCII on each page, in a font that needs nothing installed. */
export function samplePdf(lines: string[]): Buffer {
  const pages = lines.flatMap((line, index) => {
    const content = `BT /F1 24 Tf 40 100 Td (${line}) Tj ET`;
    return [
      `<< /Type /Page /Parent 2 0 R /Resources << /Font << /F1 3 0 R >> >> /Contents ${5 + 2 * index} 0 R >>`,
      `<< /Length ${content.length} >>\nstream\n${content}\nendstream`,
    ];
  });
  const kids = lines.map((_, index) => `${4 + 2 * index} 0 R`).join(' ');
  const objects = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    `<< /Type /Pages /Kids [${kids}] /Count ${lines.length} /MediaBox [0 0 500 200] >>`,
    '<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>',
    ...pages,
  ];
  let body = '%PDF-1.4\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(body.length).padStart(10, '0')} 00000 n \n`;
    body += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R >>\nstartxref\n${body.length}\n%%EOF\n`;
  return Buffer.from(body + table + trailer);
}

/** Two seconds of a buzz, as a Sun audio file: the format with the shortest header. */
export function sampleRecording(): Buffer {
  const [rate, signed8Bit, channels] = [8000, 2, 1];
  const samples = Buffer.from(Array.from({ length: 2 * rate }, (_, index) => index % 40));
  const header = Buffer.alloc(24, '.snd');
  const fields = [header.length, samples.length, signed8Bit, rate, channels];
  fields.forEach((value, index) => header.writeUInt32BE(value, 4 + 4 * index));
  return Buffer.concat([header, samples]);
}
