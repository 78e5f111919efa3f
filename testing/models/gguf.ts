// Writes GGUF files. The format's own writer is in Python, and the one on npm only rewrites a header.

export type Metadata = Record<
  string,
  string | boolean | Uint32 | Float32 | string[] | Uint8Array | Int32Array | Float32Array
>;
type Uint32 = { uint32: number };
type Float32 = { float32: number };

export interface Tensor {
  name: string;
  /** Outermost first, as in PyTorch. */
  shape: number[];
  values: Float32Array;
}

const types = { uint8: 0, uint32: 4, int32: 5, float32: 6, boolean: 7, string: 8, array: 9 };
const VERSION = 3;
const ALIGNMENT = 32;

export const tokenTypes = { normal: 1, unknown: 2, control: 3, userDefined: 4, unused: 5, byte: 6 };
export const uint32 = (value: number): Uint32 => ({ uint32: value });
export const float32 = (value: number): Float32 => ({ float32: value });

const bytesOf = (view: ArrayBufferView): Buffer => Buffer.from(view.buffer, view.byteOffset, view.byteLength);
const word = (value: number): Buffer => bytesOf(Uint32Array.of(value));
const long = (value: number): Buffer => bytesOf(BigUint64Array.of(BigInt(value)));
const text = (value: string): Buffer => Buffer.concat([long(Buffer.byteLength(value)), Buffer.from(value)]);
const padded = (bytes: Buffer): Buffer => Buffer.concat([bytes], Math.ceil(bytes.length / ALIGNMENT) * ALIGNMENT);

function encode(value: Metadata[string]): Buffer[] {
  if (typeof value === "string") return [word(types.string), text(value)];
  if (typeof value === "boolean") return [word(types.boolean), Buffer.of(Number(value))];
  if ("uint32" in value) return [word(types.uint32), word(value.uint32)];
  if ("float32" in value) return [word(types.float32), bytesOf(Float32Array.of(value.float32))];
  if (Array.isArray(value)) return [word(types.array), word(types.string), long(value.length), ...value.map(text)];
  const type = value instanceof Uint8Array ? types.uint8 : value instanceof Int32Array ? types.int32 : types.float32;
  return [word(types.array), word(type), long(value.length), bytesOf(value)];
}

export function gguf(metadata: Metadata, tensors: Tensor[]): Buffer {
  const data = tensors.map(({ values }) => padded(bytesOf(values)));
  let offset = 0;
  const descriptions = tensors.flatMap(({ name, shape }, index) => {
    const description = [text(name), word(shape.length), ...shape.toReversed().map(long), word(0), long(offset)];
    offset += data[index].length;
    return description;
  });
  const entries = Object.entries(metadata);
  const header = Buffer.concat([
    Buffer.from("GGUF"),
    word(VERSION),
    long(tensors.length),
    long(entries.length),
    ...entries.flatMap(([key, value]) => [text(key), ...encode(value)]),
    ...descriptions,
  ]);
  return Buffer.concat([padded(header), ...data]);
}
