import { ServiceError } from '../../../errors.js';

export function encryptedDocument(): ServiceError {
  return new ServiceError('document_encrypted', 'The document is encrypted; save a copy without a password');
}
