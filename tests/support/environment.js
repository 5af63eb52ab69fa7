import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

const HOT_GLOBALS = 'Array, Boolean, Buffer, Map, Math, Number, Object, RegExp, Set, String, Symbol, Uint8Array';

/** In Jest's sandbox each use of a global is a call into C++, which slows tight loops many times. A constant is not. */
export default class extends TestEnvironment {
  async setup() {
    await super.setup();
    // Native addons return the outer realm's arrays, and ONNX Runtime checks their type with `instanceof`.
    Object.assign(this.global, { Float32Array, BigInt64Array });
    runInContext(`const { ${HOT_GLOBALS} } = globalThis;`, this.getVmContext());
  }
}
