import { readFileSync } from "node:fs";

/** The float32 tensors of a safetensors file. */
export function readSafetensors(file: string): { name: string; shape: number[]; values: Float32Array }[] {
  const bytes = readFileSync(file);
  const start = 8 + Number(bytes.readBigUInt64LE());
  const header: Record<string, { dtype: string; shape: number[]; data_offsets: number[] }> = JSON.parse(
    bytes.toString("utf8", 8, start),
  );
  return Object.entries(header).flatMap(([name, { dtype, shape, data_offsets: offsets }]) => {
    if (dtype !== "F32") return [];
    const own = new Uint8Array(bytes.subarray(start + offsets[0], start + offsets[1]));
    return { name, shape, values: new Float32Array(own.buffer) };
  });
}
