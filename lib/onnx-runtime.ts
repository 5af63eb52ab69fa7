import { createRequire } from 'node:module';

/** The numbers that go into or come out of a model. */
export interface Tensor<Data = Float32Array> {
  readonly data: Data;
  readonly dims: readonly number[];
}

export interface OnnxModel {
  readonly inputNames: readonly string[];
  readonly outputNames: readonly string[];
  run(inputs: Record<string, Tensor<unknown>>): Promise<Record<string, Tensor>>;
  release(): Promise<void>;
}

interface TensorData {
  float32: Float32Array;
  int64: BigInt64Array;
  bool: Uint8Array;
}

/** The part of `onnxruntime-node` that we use. The package is optional, so the build cannot rely on its own types. */
interface Runtime {
  InferenceSession: { create(path: string, options: object): Promise<OnnxModel> };
  Tensor: new <Data>(type: string, data: Data, dims: readonly number[]) => Tensor<Data>;
}

/** Throws on a platform for which the package has no binary. */
function runtime(): Runtime {
  // The runtime reads this as it loads. Without it, it uploads usage figures to its maker.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  return createRequire(import.meta.url)('onnxruntime-node') as Runtime;
}

/**
 * The one way to ONNX Runtime. A model runs on one thread, since the pool already gives each core a worker.
 * `options` are the runtime's own session options.
 */
export async function openModel(path: string, options: object = {}): Promise<OnnxModel> {
  return runtime().InferenceSession.create(path, {
    executionProviders: ['cpu'],
    intraOpNumThreads: 1,
    interOpNumThreads: 1,
    logSeverityLevel: 3,
    ...options,
  });
}

export function tensorOf<Type extends keyof TensorData>(
  type: Type,
  data: TensorData[Type],
  dims: readonly number[],
): Tensor<TensorData[Type]> {
  return new (runtime().Tensor)(type, data, dims);
}
