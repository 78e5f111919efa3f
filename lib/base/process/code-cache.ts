import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import Module, { createRequire } from "node:module";
import { dirname, join, sep } from "node:path";
import { constants, Script } from "node:vm";
import { crc32 } from "node:zlib";

type Compile = (this: Module, source: string, filename: string, format?: string) => unknown;
type Resolve = (request: string, parent: Module | undefined, isMain?: boolean, options?: object) => string;

const SETTLED_MS = 5000;

/** V8 checks neither that code is whole nor that it is of this source, but for its length. */
function checksum(content: Buffer, sourceSum: number): Buffer {
  const sum = Buffer.alloc(4);
  sum.writeUInt32LE(crc32(content, sourceSum));
  return sum;
}

const writeChecked = (file: string, content: Buffer, sourceSum = 0): Promise<void> =>
  writeFile(file, Buffer.concat([content, checksum(content, sourceSum)]));

function readChecked(file: string, sourceSum = 0): Buffer | undefined {
  try {
    const bytes = readFileSync(file);
    const content = bytes.subarray(0, -4);
    return checksum(content, sourceSum).equals(bytes.subarray(-4)) ? content : undefined;
  } catch {
    return undefined;
  }
}

/** Where each `require` under `root` led. Nothing there changes without the cache being deleted. */
function rememberPaths(root: string, file: string): () => Promise<void> {
  const loader = Module as typeof Module & { _resolveFilename: Resolve };
  const resolveAsUsual = loader._resolveFilename;
  const paths = new Map(JSON.parse(readChecked(file)?.toString() || "[]") as [string, string][]);
  loader._resolveFilename = (request, parent, isMain, options) => {
    const key = !options && parent?.filename?.startsWith(root) ? `${parent.path} ${request}` : undefined;
    const path = (key && paths.get(key)) || resolveAsUsual.call(loader, request, parent, isMain, options);
    if (key && path.startsWith(root)) paths.set(key, path);
    return path;
  };
  return () => writeChecked(file, Buffer.from(JSON.stringify([...paths])));
}

/**
 * Keeps the compiled code of the CommonJS modules under `root` in `folder`. Node's own cache, like the libraries for
 * this, takes a module's code before it has run, and so lacks nearly all of its functions. This takes it afterwards.
 */
export function cacheCode(root: string, folder: string, settledMs = SETTLED_MS): void {
  const prototype = Module.prototype as Module & { _compile: Compile };
  const compileAsUsual = prototype._compile;
  const loaded: { file: string; script: Script; sourceSum: number }[] = [];
  const savePaths = rememberPaths(root + sep, join(folder, "paths"));
  let saving: NodeJS.Timeout | undefined;

  // All are saved again, for what loaded a new module has also run more of the others.
  async function save(): Promise<void> {
    await mkdir(folder, { recursive: true });
    await savePaths();
    for (const { file, script, sourceSum } of loaded) await writeChecked(file, script.createCachedData(), sourceSum);
  }

  prototype._compile = function (source, filename, format) {
    if (!filename.startsWith(root + sep) || format === "module")
      return compileAsUsual.call(this, source, filename, format);
    const file = join(folder, hash("sha1", filename));
    const sourceSum = crc32(source);
    const cachedData = readChecked(file, sourceSum);
    let script: Script;
    try {
      const importModuleDynamically = constants.USE_MAIN_CONTEXT_DEFAULT_LOADER;
      script = new Script(Module.wrap(source), { filename, cachedData, importModuleDynamically });
    } catch {
      // It is an ES module, or begins with "#!".
      return compileAsUsual.call(this, source, filename, format);
    }
    loaded.push({ file, script, sourceSum });
    if (!cachedData || script.cachedDataRejected) {
      clearTimeout(saving);
      // The folder may be read-only, which only makes each start slower.
      saving = setTimeout(() => save().catch(() => undefined), settledMs).unref();
    }
    const run = script.runInThisContext() as (...values: unknown[]) => unknown;
    return run.call(this.exports, this.exports, createRequire(filename), this, filename, dirname(filename));
  };
}
