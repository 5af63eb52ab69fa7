import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

const HOT_GLOBALS = 'Array, Boolean, Buffer, Map, Math, Number, Object, RegExp, Set, String, Symbol, Uint8Array';

/** In Jest's sandbox each use of a global is a call into C++, which slows tight loops many times. A constant is not. */
export default class extends TestEnvironment {
  async setup() {
    await super.setup();
    runInContext(`const { ${HOT_GLOBALS} } = globalThis;`, this.getVmContext());
  }
}
