import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readSafetensors } from "./safetensors.ts";

// whisper.cpp's converter needs PyTorch.

export const WHISPER_FILES = ["config.json", "preprocessor_config.json", "vocab.json", "model.safetensors"];

const MAGIC = 0x67676d6c;
const FLOAT32 = 0;
const FLOAT16 = 1;

/** Applied in turn, they lead from the names of transformers to those of whisper.cpp. */
const renamings: [RegExp, string][] = [
  [/^model\./, ""],
  [/embed_positions\.weight/, "positional_embedding"],
  [/embed_tokens/, "token_embedding"],
  [/^encoder\.layer_norm/, "encoder.ln_post"],
  [/^decoder\.layer_norm/, "decoder.ln"],
  [/layers/, "blocks"],
  [/self_attn/, "attn"],
  [/encoder_attn/, "cross_attn"],
  [/final_layer_norm/, "mlp_ln"],
  [/_layer_norm/, "_ln"],
  [/q_proj/, "query"],
  [/k_proj/, "key"],
  [/v_proj/, "value"],
  [/out_proj/, "out"],
  [/fc1/, "mlp.0"],
  [/fc2/, "mlp.2"],
];

const integers = (...values: number[]): Buffer => Buffer.from(Int32Array.from(values).buffer);

/** For weights, which are never too large. Node 22 has no Float16Array. */
function toHalf(value: number): number {
  const size = Math.abs(value);
  const exponent = Math.max(-14, Math.floor(Math.log2(size)));
  // The leading bit of a normal number carries into the exponent's field.
  const bits = (exponent + 14) * 1024 + Math.round(size * 2 ** (10 - exponent));
  return value < 0 ? bits | 0x8000 : bits;
}

/** GPT-2's vocabulary writes each unprintable byte as a character from U+0100 on. */
function tokenBytes(): (token: string) => Buffer {
  const isPrintable = (byte: number): boolean => (byte > 32 && byte < 127) || (byte > 160 && byte !== 173);
  const shifted = [...Array(256).keys()].filter((byte) => !isPrintable(byte));
  return (token) =>
    Buffer.from([...token].map((character) => shifted[character.charCodeAt(0) - 256] ?? character.charCodeAt(0)));
}

/** A Whisper model of the transformers library with float32 weights, in whisper.cpp's format. */
export function convertWhisper(folder: string): Buffer {
  const read = (file: string) => JSON.parse(readFileSync(join(folder, file), "utf8"));
  const config = read("config.json");
  const filters: number[][] = read("preprocessor_config.json").mel_filters;
  const tokens = Object.entries<number>(read("vocab.json"))
    .sort(([, first], [, second]) => first - second)
    .map(([token]) => token)
    .map(tokenBytes());

  const tensors = readSafetensors(join(folder, "model.safetensors")).flatMap(({ name: given, shape, values }) => {
    const name = renamings.reduce((text, renaming) => text.replace(...renaming), given);
    const isHalf = shape.length > 1 && !name.endsWith("positional_embedding");
    const dimensions = /conv\d\.bias/.test(name) ? [1, ...shape] : shape.toReversed();
    return [
      integers(dimensions.length, name.length, isHalf ? FLOAT16 : FLOAT32, ...dimensions),
      Buffer.from(name),
      Buffer.from((isHalf ? Uint16Array.from(values, toHalf) : values).buffer),
    ];
  });
  return Buffer.concat([
    integers(MAGIC, config.vocab_size),
    integers(config.max_source_positions, config.d_model, config.encoder_attention_heads, config.encoder_layers),
    integers(config.max_target_positions, config.d_model, config.decoder_attention_heads, config.decoder_layers),
    integers(config.num_mel_bins, FLOAT16, filters.length, filters[0].length),
    Buffer.from(Float32Array.from(filters.flat()).buffer),
    integers(tokens.length),
    ...tokens.flatMap((token) => [integers(token.length), token]),
    ...tensors,
  ]);
}
