import { readFileSync } from "node:fs";

/** The float32 and bfloat16 tensors of a safetensors file, all as float32. */
export function readSafetensors(file: string): { name: string; shape: number[]; values: Float32Array }[] {
  const bytes = readFileSync(file);
  const start = 8 + Number(bytes.readBigUInt64LE());
  const header: Record<string, { dtype: string; shape: number[]; data_offsets: number[] }> = JSON.parse(
    bytes.toString("utf8", 8, start),
  );
  return Object.entries(header).flatMap(([name, { dtype, shape, data_offsets: offsets }]) => {
    if (dtype !== "F32" && dtype !== "BF16") return [];
    const own = new Uint8Array(bytes.subarray(start + offsets[0], start + offsets[1]));
    const words = dtype === "F32" ? own : Uint32Array.from(new Uint16Array(own.buffer), (half) => half << 16);
    return { name, shape, values: new Float32Array(words.buffer) };
  });
}
