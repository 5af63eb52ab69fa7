import msgreader, { type FieldsData } from '@kenjiuno/msgreader';
import PostalMime from 'postal-mime';
import { decodeText } from '../../text/decode.js';
import { headersOf } from './headers.js';
import { mailbox, type Attachment, type Mail, type Message } from './message.js';
import { charsetOfCodePage, outlookBody } from './outlook-body.js';

const MsgReader = msgreader.default;
type MsgReader = InstanceType<typeof MsgReader>;

/** The property type of strings in a code page, which older messages use throughout. */
const STRING8 = 0x001e;

function open(bytes: Buffer, parserConfig: MsgReader['parserConfig']): MsgReader {
  const reader = new MsgReader(new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
  reader.parserConfig = parserConfig;
  const { error } = reader.getFileData();
  if (error) throw new Error(error);
  return reader;
}

/** The code page is only known after a first reading, so a message that needs one is read twice. */
function openDecoded(bytes: Buffer): MsgReader {
  const strings: Uint8Array[] = [];
  const reader = open(bytes, {
    propertyObserver(_, tag, raw) {
      // The table of properties lists each string again, as eight bytes that hold its length.
      if (raw && (tag & 0xffff) === STRING8 && !raw.subarray(0, -1).includes(0)) strings.push(raw);
    },
  });
  const sample = Buffer.concat(strings).map((byte) => byte || 0x0a);
  if (sample.every((byte) => byte < 0x80)) return reader;
  const { messageCodepage, internetCodepage } = reader.getFileData();
  const declared = charsetOfCodePage(messageCodepage ?? internetCodepage);
  return open(bytes, { ansiEncoding: decodeText(sample, declared).charset });
}

/** Inside a company the first address is often an Exchange directory path, which means nothing to a reader. */
const internetAddress = (...candidates: (string | undefined)[]): string | undefined =>
  candidates.find((address) => address?.includes('@'));

async function messageHeaders(fields: FieldsData): Promise<Message['headers']> {
  const sent = headersOf((await PostalMime.parse(fields.headers?.replace(/^Microsoft Mail .*\s+/, '') ?? '')).headers);
  const recipients = (type: FieldsData['recipType']): string =>
    (fields.recipients ?? [])
      .filter(({ recipType = 'to' }) => recipType === type)
      .map(({ name, smtpAddress, email }) => mailbox(name, internetAddress(smtpAddress, email)))
      .join(', ');
  const sender = internetAddress(fields.senderSmtpAddress, fields.senderEmail, fields.sentRepresentingSmtpAddress);
  return {
    ...sent,
    From: sent.From || mailbox(fields.senderName, sender),
    To: sent.To || recipients('to'),
    Cc: sent.Cc || recipients('cc'),
    Bcc: sent.Bcc || recipients('bcc'),
    Date: sent.Date || (fields.clientSubmitTime ?? fields.messageDeliveryTime),
    Subject: fields.subject || sent.Subject,
    Start: fields.apptStartWhole,
    End: fields.apptEndWhole,
    Location: fields.apptLocation,
  };
}

function toAttachment(reader: MsgReader, attachment: FieldsData): Attachment {
  const { innerMsgContent, dataId, name, fileName, fileNameShort } = attachment;
  return {
    name: innerMsgContent ? `${name ?? 'message'}.msg` : (fileName ?? fileNameShort ?? name ?? ''),
    contentType: attachment.attachMimeTag,
    addresses: [`cid:${attachment.pidContentId}`],
    size: attachment.contentLength ?? 0,
    open() {
      if (!innerMsgContent && dataId === undefined) throw new Error('the message holds only a link to it');
      return reader.getAttachment(attachment).content;
    },
  };
}

export async function parseMsg(bytes: Buffer, mail: Mail): Promise<Message> {
  const reader = openDecoded(bytes);
  const fields = reader.getFileData();
  const { html, bodyHtml, compressedRtf, body: plain, internetCodepage: codePage } = fields;
  return {
    headers: await messageHeaders(fields),
    ...(await outlookBody({ html: html ?? bodyHtml, compressedRtf, plain, codePage }, mail)),
    attachments: (fields.attachments ?? []).map((attachment) => toAttachment(reader, attachment)),
  };
}
