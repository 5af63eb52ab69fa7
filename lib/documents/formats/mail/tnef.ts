import { decodeText } from '../../text/decode.js';
import { attachmentOf, mailbox, type Attachment, type Mail, type Message } from './message.js';
import { charsetOfCodePage, outlookBody } from './outlook-body.js';
import { readProperties, TYPE, type Property } from './tnef-properties.js';

/** The message, or one of its attachments. */
interface Item {
  attributes: Map<number, Buffer>;
  properties: Map<number, Property>;
}

const SIGNATURE = 0x223e9f78;
const FIRST_ATTRIBUTE = 6;
const ATTRIBUTE_HEADER_BYTES = 9;
const CHECKSUM_BYTES = 2;
const ATTACHMENT_LEVEL = 2;
/** An embedded message or object begins with the id of its interface. */
const INTERFACE_BYTES = 16;
const MS_FROM_1601_TO_1970 = 11_644_473_600_000;
// prettier-ignore
const ATTRIBUTE = {
  subject: 0x8004, body: 0x800c, data: 0x800f, title: 0x8010, newAttachment: 0x9002, messageProperties: 0x9003,
  attachmentProperties: 0x9005, codePage: 0x9007,
};
// prettier-ignore
const PROPERTY = {
  subject: 0x37, sent: 0x39, senderName: 0xc1a, senderAddress: 0xc1f, body: 0x1000, rtf: 0x1009, html: 0x1013,
  displayName: 0x3001, data: 0x3701, longName: 0x3707, mimeType: 0x370e, contentId: 0x3712, codePage: 0x3fde,
};

const newItem = (): Item => ({ attributes: new Map(), properties: new Map() });

function readItems(bytes: Buffer): { message: Item; attachments: Item[]; isDamaged: boolean } {
  if (bytes.length < FIRST_ATTRIBUTE || bytes.readUInt32LE() !== SIGNATURE) throw new Error('it is not TNEF');
  const found = { message: newItem(), attachments: [] as Item[], isDamaged: false };
  let at = FIRST_ATTRIBUTE;
  while (at + ATTRIBUTE_HEADER_BYTES <= bytes.length) {
    const [level, id, start] = [bytes[at], bytes.readUInt16LE(at + 1), at + ATTRIBUTE_HEADER_BYTES];
    const end = start + bytes.readUInt32LE(at + 5);
    if (end > bytes.length) return { ...found, isDamaged: true };
    if (id === ATTRIBUTE.newAttachment) found.attachments.push(newItem());
    const item = (level === ATTACHMENT_LEVEL && found.attachments.at(-1)) || found.message;
    const data = bytes.subarray(start, end);
    try {
      if (id === ATTRIBUTE.messageProperties || id === ATTRIBUTE.attachmentProperties)
        readProperties(data, item.properties);
      else item.attributes.set(id, data);
    } catch {
      found.isDamaged = true;
    }
    at = end + CHECKSUM_BYTES;
  }
  return found;
}

const numberIn = (data: Buffer | undefined): number | undefined =>
  data && data.length >= 4 ? data.readUInt32LE() : undefined;

/** Gives a property as text, or else the older attribute that holds the same. */
function textReader(
  item: Item,
  charset: string | undefined,
): (property: number, attribute?: number) => string | undefined {
  return (property, attribute = 0) => {
    const { type, data } = item.properties.get(property) ?? { data: item.attributes.get(attribute) };
    if (!data) return undefined;
    if (type === TYPE.unicode) return data.toString('utf16le').split('\0', 1)[0];
    return decodeText(data.includes(0) ? data.subarray(0, data.indexOf(0)) : data, charset).text;
  };
}

function toAttachment(item: Item, charset: string | undefined): Attachment {
  const text = textReader(item, charset);
  const stored = item.properties.get(PROPERTY.data);
  const own = stored?.data.subarray(stored.type === TYPE.object ? INTERFACE_BYTES : 0);
  const bytes = own ?? item.attributes.get(ATTRIBUTE.data);
  const name = text(PROPERTY.longName, ATTRIBUTE.title) || text(PROPERTY.displayName) || '';
  const details = { name, contentType: text(PROPERTY.mimeType), addresses: [`cid:${text(PROPERTY.contentId)}`] };
  if (bytes) return attachmentOf(bytes, details);
  const open = (): never => {
    throw new Error('the message does not hold its content');
  };
  return { ...details, size: 0, open };
}

/** Reads `winmail.dat` ([MS-OXTNEF]), in which Outlook packs a message's rich text and attachments. */
export async function parseTnef(bytes: Buffer, mail: Mail): Promise<Message> {
  const { message, attachments, isDamaged } = readItems(bytes);
  const { attributes, properties } = message;
  const charset = charsetOfCodePage(numberIn(attributes.get(ATTRIBUTE.codePage)));
  const text = textReader(message, charset);
  const html = properties.get(PROPERTY.html);
  const stored = {
    html: html?.type === TYPE.binary ? html.data : text(PROPERTY.html),
    compressedRtf: properties.get(PROPERTY.rtf)?.data,
    plain: text(PROPERTY.body, ATTRIBUTE.body),
    codePage: numberIn(properties.get(PROPERTY.codePage)?.data),
  };
  const { body, warnings } = await outlookBody(stored, mail);
  const sent = properties.get(PROPERTY.sent)?.data;
  const address = text(PROPERTY.senderAddress);
  const headers = {
    From: mailbox(text(PROPERTY.senderName), address?.includes('@') ? address : ''),
    Date:
      sent?.length === 8 ? new Date(Number(sent.readBigUInt64LE() / 10_000n) - MS_FROM_1601_TO_1970).toUTCString() : '',
    Subject: text(PROPERTY.subject, ATTRIBUTE.subject),
  };
  const damage = isDamaged ? ['winmail.dat is damaged or cut short, so some of it may be missing.'] : [];
  return {
    headers,
    body,
    attachments: attachments.map((one) => toAttachment(one, charset)),
    warnings: [...warnings, ...damage],
  };
}
