import { DOCUMENT_LIMITS } from '../../../limits.js';
import { envelopeKind } from '../../detection/signatures.js';
import { BudgetError, mustFit } from '../../nesting-budget.js';
import { encryptedWarning, richerBody } from './body.js';
import { parseEml } from './eml.js';
import type { Attachment, Mail, Message } from './message.js';
import { isMimeEntity, signedContent } from './signed.js';

const ENVELOPE_TYPE = /^(?:application\/(?:x-)?pkcs7-mime|application\/(?:vnd\.)?ms-tnef|multipart\/signed)/;
const ENVELOPE_NAME = /^(?:smime\.p7m|winmail\.dat|win\.dat)$/i;

/** The rest of the message, if the attachment holds it. A damaged one stays an attachment, and is reported as such. */
async function contentOf(attachment: Attachment, mail: Mail): Promise<Message | undefined> {
  if (!ENVELOPE_TYPE.test(attachment.contentType ?? '') && !ENVELOPE_NAME.test(attachment.name)) return undefined;
  try {
    const bytes = Buffer.from(attachment.open());
    const kind = envelopeKind(bytes);
    if (kind === 'encrypted') {
      const isMessage = !attachment.name || ENVELOPE_NAME.test(attachment.name);
      return isMessage ? { headers: {}, body: [], attachments: [], warnings: [encryptedWarning('S/MIME')] } : undefined;
    }
    const content = kind ? signedContent(bytes) : bytes;
    if (content && isMimeEntity(content)) return await parseEml(content, mail);
    return await (await import('./tnef.js')).parseTnef(bytes, mail);
  } catch (error) {
    if (error instanceof BudgetError) throw error;
    return undefined;
  }
}

/** Signed mail and Outlook's `winmail.dat` pack the body and the attachments into one attachment. This takes them out. */
export async function withEnvelopesOpened(message: Message, mail: Mail, depth = 0): Promise<Message> {
  mustFit(depth, DOCUMENT_LIMITS.nesting, 'levels of nesting', BudgetError);
  let { body, warnings } = message;
  const attachments: Attachment[] = [];
  for (const attachment of message.attachments) {
    const packed = await contentOf(attachment, mail);
    const inner = packed && (await withEnvelopesOpened(packed, mail, depth + 1));
    for (const one of inner?.attachments ?? [attachment]) attachments.push(one);
    if (!inner) continue;
    body = richerBody(inner, { body, warnings }).body;
    warnings = [...warnings, ...inner.warnings];
  }
  return { headers: message.headers, body, warnings, attachments };
}
