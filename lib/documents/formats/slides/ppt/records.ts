import { recordsIn, type ArtRecord } from '../../office/office-art.js';

/** Record types of [MS-PPT] 2.13.24. */
export const RECORD = {
  documentAtom: 1001,
  slideAtom: 1007,
  slidePersist: 1011,
  slideShowInfo: 1017,
  objectRef: 3009,
  placeholder: 3011,
  outlineTextRef: 3998,
  textHeader: 3999,
  textChars: 4000,
  textStyle: 4001,
  textBytes: 4008,
  textStyle9: 4012,
  font: 4023,
  string: 4026,
  hyperlinkAtom: 4051,
  hyperlink: 4055,
  headersFooters: 4057,
  linkRange: 4063,
  slideList: 4080,
  linkInfo: 4083,
  comment: 12000,
} as const;

export function stringIn(parent: ArtRecord, instance: number): string {
  const record = recordsIn(parent, RECORD.string).find((candidate) => candidate.instance === instance);
  return record?.data.toString('utf16le') ?? '';
}
