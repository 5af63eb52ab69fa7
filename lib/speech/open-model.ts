import { messageOf, ServiceError } from '../errors.js';
import { type OnnxModel, openModel } from '../onnx-runtime.js';

/** The loader's own message holds paths, so it is not passed on. */
export function openSpeechModel(path: string): Promise<OnnxModel> {
  return openModel(path).catch((cause: unknown) => {
    const reason = /protobuf/i.test(messageOf(cause))
      ? 'its model files are damaged: build or install again'
      : 'ONNX Runtime does not load on this platform';
    throw new ServiceError('transcription_not_configured', reason, { cause });
  });
}
