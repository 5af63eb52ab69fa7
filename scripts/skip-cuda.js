// Runs when this package is installed as a dependency, where our .npmrc has no say.
//
// On linux-x64 the postinstall script of onnxruntime-node downloads CUDA libraries, which nothing here uses. When the
// download fails npm removes that package, and with it speech and the better OCR. The script skips libraries that are
// already there, and npm runs every preinstall script first, so this one puts empty files in their places.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const RUNTIME = 'onnxruntime-node';

/** A project that sets the runtime's own option, or depends on the runtime itself, may want CUDA. */
function projectDecides({ env }) {
  if (env.ONNXRUNTIME_NODE_INSTALL || env.npm_config_onnxruntime_node_install) return true;
  try {
    const project = JSON.parse(readFileSync(join(env.npm_config_local_prefix, 'package.json'), 'utf8'));
    return RUNTIME in { ...project.dependencies, ...project.devDependencies };
  } catch {
    return false;
  }
}

function writePlaceholders() {
  const require = createRequire(import.meta.url);
  const platform = `${process.platform}/${process.arch}`;
  const folder = join(dirname(require.resolve(`${RUNTIME}/package.json`)), 'bin/napi-v6', platform);
  const { requirements, manifests } = require(`${RUNTIME}/script/install-metadata.js`);
  const names = (requirements[platform] ?? []).flatMap((part) => Object.keys(manifests[`${platform}:${part}`]));
  // Appending nothing makes a missing file, and leaves a real one as it is.
  for (const name of names) writeFileSync(join(folder, name), '', { flag: 'a' });
}

try {
  if (!projectDecides(process)) writePlaceholders();
} catch (error) {
  // The runtime is optional, so the installation goes on without this.
  if (error.code !== 'MODULE_NOT_FOUND') console.warn(`${RUNTIME} may download CUDA libraries: ${error.message}`);
}
