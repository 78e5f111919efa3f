import { join } from "node:path";
import { float32, gguf, type Metadata, type Tensor, tokenTypes, uint32 } from "./gguf.ts";

export const END = "<|im_end|>";

/** ChatML, with a place for tools. */
export const TOOL_TEMPLATE_FILE = join(import.meta.dirname, "tool-template.jinja");

const CHAT_ML =
  "{% for message in messages %}<|im_start|>{{ message.role }}\n{{ message.content }}<|im_end|>\n{% endfor %}" +
  "{% if add_generation_prompt %}<|im_start|>assistant\n{% endif %}";
const WIDTH = 64;
const CONTROL = ["<unk>", "<|im_start|>", END];
const BYTES = Array.from({ length: 256 }, (_, byte) => `<0x${byte.toString(16).toUpperCase().padStart(2, "0")}>`);

interface Options {
  template?: string;
  contextSize?: number;
  /** A model with a state in place of attention, which cannot go back in what it has read. */
  recurrent?: boolean;
  metadata?: Metadata;
}

function tensor(name: string, shape: number[], value = 0): Tensor {
  return { name, shape, values: new Float32Array(shape.reduce((size, each) => size * each)).fill(value) };
}

/** A layer that adds nothing, so that the next token depends on the last one alone. */
function idleLayer(recurrent: boolean): { metadata: Metadata; tensors: Tensor[] } {
  const square = (name: string): Tensor => tensor(`blk.0.${name}.weight`, [WIDTH, WIDTH]);
  if (!recurrent)
    return {
      metadata: { feed_forward_length: uint32(WIDTH), "attention.head_count": uint32(1) },
      tensors: [
        ...["attn_q", "attn_k", "attn_v", "attn_output", "ffn_gate", "ffn_up", "ffn_down"].map(square),
        tensor("blk.0.ffn_norm.weight", [WIDTH], 1),
      ],
    };
  const inner = 2 * WIDTH;
  return {
    metadata: {
      feed_forward_length: uint32(0),
      "attention.head_count": uint32(0),
      "ssm.conv_kernel": uint32(4),
      "ssm.inner_size": uint32(inner),
      "ssm.state_size": uint32(16),
      "ssm.time_step_rank": uint32(4),
    },
    tensors: [
      tensor("blk.0.ssm_in.weight", [2 * inner, WIDTH]),
      tensor("blk.0.ssm_conv1d.weight", [inner, 4]),
      tensor("blk.0.ssm_conv1d.bias", [inner]),
      tensor("blk.0.ssm_x.weight", [4 + 2 * 16, inner]),
      tensor("blk.0.ssm_dt.weight", [inner, 4]),
      tensor("blk.0.ssm_dt.bias", [inner]),
      tensor("blk.0.ssm_a", [inner, 16]),
      tensor("blk.0.ssm_d", [inner]),
      tensor("blk.0.ssm_out.weight", [WIDTH, inner]),
    ],
  };
}

/**
 * A real GGUF whose weights spell a script: after each token comes the one that `script` names, or any of several, and
 * otherwise the end. Each text in it is one token, and all other text is a token for each byte. A reply begins after "\n".
 */
export function puppet(script: Record<string, string | string[]>, options: Options = {}): Buffer {
  const { template = CHAT_ML, contextSize = 4096, recurrent = false } = options;
  const isByte = (piece: string): boolean => Buffer.byteLength(piece) === 1;
  const pieces = [...new Set(Object.entries(script).flat(2))].filter(
    (each) => !isByte(each) && !CONTROL.includes(each),
  );
  const tokens = [...CONTROL, ...BYTES, "▁", ...pieces];
  const idOf = (piece: string): number =>
    piece === " " ? tokens.indexOf("▁") : isByte(piece) ? CONTROL.length + piece.charCodeAt(0) : tokens.indexOf(piece);

  const states = Object.entries(script);
  const input = tensor("token_embd.weight", [tokens.length, WIDTH]);
  const output = tensor("output.weight", [tokens.length, WIDTH]);
  for (const id of tokens.keys()) input.values[id * WIDTH + 1 + states.findIndex(([piece]) => idOf(piece) === id)] = 1;
  for (const [state, next] of [END, ...states.map(([, following]) => following)].entries())
    for (const piece of [next].flat()) output.values[idOf(piece) * WIDTH + state] = 10;

  const architecture = recurrent ? "mamba" : "llama";
  const layer = idleLayer(recurrent);
  const sizes: Metadata = {
    ...layer.metadata,
    context_length: uint32(contextSize),
    embedding_length: uint32(WIDTH),
    block_count: uint32(1),
    "attention.layer_norm_rms_epsilon": float32(1e-5),
  };
  const kinds = [
    tokenTypes.unknown,
    tokenTypes.control,
    tokenTypes.control,
    ...BYTES.map(() => tokenTypes.byte),
    tokenTypes.normal,
    ...pieces.map(() => tokenTypes.userDefined),
  ];
  return gguf(
    {
      "general.architecture": architecture,
      ...Object.fromEntries(Object.entries(sizes).map(([key, value]) => [`${architecture}.${key}`, value])),
      "tokenizer.ggml.model": "llama",
      "tokenizer.ggml.tokens": tokens,
      "tokenizer.ggml.scores": new Float32Array(tokens.length),
      "tokenizer.ggml.token_type": Int32Array.from(kinds),
      "tokenizer.ggml.unknown_token_id": uint32(0),
      "tokenizer.ggml.bos_token_id": uint32(1),
      "tokenizer.ggml.eos_token_id": uint32(2),
      "tokenizer.ggml.add_bos_token": false,
      "tokenizer.ggml.add_space_prefix": false,
      "tokenizer.chat_template": template,
      ...options.metadata,
    },
    [
      input,
      output,
      tensor("output_norm.weight", [WIDTH], 1),
      tensor("blk.0.attn_norm.weight", [WIDTH], 1),
      ...layer.tensors,
    ],
  );
}

/** The script that says these tokens in turn. */
export function saying(...pieces: string[]): Record<string, string> {
  return Object.fromEntries(pieces.map((piece, index) => [pieces[index - 1] ?? "\n", piece]));
}

/** The script that never ends, and never repeats itself for long. */
export function rambling(): Record<string, string[]> {
  const words = [" rain", " stone", " lamp", " river", " bread", " cloud"];
  return Object.fromEntries(["\n", ...words].map((word) => [word, words]));
}

/** A model that counts as one for embeddings. A text's vector says which of these words it has. */
export function embeddingPuppet(words: string[]): Buffer {
  const script = Object.fromEntries(words.map((word) => [word, END]));
  return puppet(script, { contextSize: 256, metadata: { "llama.pooling_type": uint32(1) } });
}
