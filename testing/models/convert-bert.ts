import { readFileSync } from "node:fs";
import { join } from "node:path";
import { float32, gguf, type Tensor, tokenTypes, uint32 } from "./gguf.ts";
import { readSafetensors } from "./safetensors.ts";

// llama.cpp's converter needs PyTorch, and Ollama's does not know this model's tokeniser.

const names: [RegExp, string][] = [
  [/^embeddings\.word_embeddings/, "token_embd"],
  [/^embeddings\.position_embeddings/, "position_embd"],
  [/^embeddings\.token_type_embeddings/, "token_types"],
  [/^embeddings\.LayerNorm/, "token_embd_norm"],
  [/^encoder\.layer\.(\d+)\.attention\.self\.(q|k|v)\w+/, "blk.$1.attn_$2"],
  [/^encoder\.layer\.(\d+)\.attention\.output\.dense/, "blk.$1.attn_output"],
  [/^encoder\.layer\.(\d+)\.attention\.output\.LayerNorm/, "blk.$1.attn_output_norm"],
  [/^encoder\.layer\.(\d+)\.intermediate\.dense/, "blk.$1.ffn_up"],
  [/^encoder\.layer\.(\d+)\.output\.dense/, "blk.$1.ffn_down"],
  [/^encoder\.layer\.(\d+)\.output\.LayerNorm/, "blk.$1.layer_output_norm"],
];

function readTensors(file: string, unusedPositions: number): Tensor[] {
  return readSafetensors(file).flatMap(({ name, shape, values }) => {
    const renaming = names.find(([pattern]) => pattern.test(name));
    if (!renaming) return [];
    const skipped = name.includes("position_embeddings") ? unusedPositions : 0;
    return {
      name: name.replace(...renaming),
      shape: shape.with(0, shape[0] - skipped),
      values: values.slice(skipped * (shape[1] ?? 0)),
    };
  });
}

/** A sentence-transformers BERT with XLM-RoBERTa's tokeniser, as a GGUF. */
export function convertBert(folder: string): Buffer {
  const config = JSON.parse(readFileSync(join(folder, "config.json"), "utf8"));
  const tokenizer = JSON.parse(readFileSync(join(folder, "tokenizer.json"), "utf8"));
  const pooling = JSON.parse(readFileSync(join(folder, "1_Pooling", "config.json"), "utf8"));
  // RoBERTa counts positions from after its padding token.
  const unusedPositions = config.model_type === "bert" ? 0 : config.pad_token_id + 1;
  const known: [string, number][] = tokenizer.model.vocab;
  const vocabulary = Array.from({ length: config.vocab_size }, (_, id) => known[id] ?? [`[PAD${id}]`, -10_000]);
  function kindOf(id: number): number {
    if (id === tokenizer.model.unk_id) return tokenTypes.unknown;
    return id < 3 ? tokenTypes.control : id < known.length - 1 ? tokenTypes.normal : tokenTypes.unused;
  }
  return gguf(
    {
      "general.architecture": "bert",
      "bert.context_length": uint32(config.max_position_embeddings - unusedPositions),
      "bert.embedding_length": uint32(config.hidden_size),
      "bert.feed_forward_length": uint32(config.intermediate_size),
      "bert.block_count": uint32(config.num_hidden_layers),
      "bert.attention.head_count": uint32(config.num_attention_heads),
      "bert.attention.layer_norm_epsilon": float32(config.layer_norm_eps),
      "bert.attention.causal": false,
      "bert.pooling_type": uint32(pooling.pooling_mode_cls_token ? 2 : 1),
      "tokenizer.ggml.model": "t5",
      "tokenizer.ggml.tokens": vocabulary.map(([token]) => token),
      "tokenizer.ggml.scores": Float32Array.from(vocabulary, ([, score]) => score),
      "tokenizer.ggml.token_type": Int32Array.from(vocabulary.keys(), kindOf),
      "tokenizer.ggml.token_type_count": uint32(config.type_vocab_size),
      "tokenizer.ggml.precompiled_charsmap": Buffer.from(
        (tokenizer.normalizer.normalizers?.[0] ?? tokenizer.normalizer).precompiled_charsmap,
        "base64",
      ),
      "tokenizer.ggml.add_space_prefix": true,
      "tokenizer.ggml.remove_extra_whitespaces": true,
      "tokenizer.ggml.bos_token_id": uint32(0),
      "tokenizer.ggml.padding_token_id": uint32(1),
      "tokenizer.ggml.eos_token_id": uint32(2),
      "tokenizer.ggml.unknown_token_id": uint32(3),
      "tokenizer.ggml.add_bos_token": true,
      "tokenizer.ggml.add_eos_token": true,
    },
    readTensors(join(folder, "model.safetensors"), unusedPositions),
  );
}
