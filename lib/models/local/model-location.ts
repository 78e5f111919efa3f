import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { partsOf, stemOf } from "./gguf-file";
import { type SuggestedModel, suggestedModels } from "./suggested-models";

/** A model on Hugging Face, as far as the user named it. */
export interface HubLocation {
  /** As `OWNER/REPO`. */
  repository: string;
  revision: string;
  /** Absent: a file is chosen from the repository's list. */
  file?: string;
  /** Such as Q8_0. */
  quantization?: string;
}

export type ModelLocation = { path: string } | { hub: HubLocation; suggested?: SuggestedModel };

const HUB_PREFIX = /^(hf:(\/\/)?|(https?:\/\/)?(www\.)?(huggingface|hf)\.co\/)/i;
const HUB_NAME = /^(?<repository>\w[\w.-]*\/\w[\w.-]*)(:(?<quantization>[\w.-]+)|\/(?<rest>.*))?$/;

function unreadable(text: string): ParlorError {
  const names = suggestedModels.map(({ name }) => name).join(", ");
  return new ParlorError(
    "INVALID_PARAMETER",
    `"${text.slice(0, 200)}" names no model. Give one of ${names}; a GGUF on Hugging Face, as hf:OWNER/REPO/FILE or by its address; or the path of a .gguf file.`,
    { cause: "model-source" },
  );
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

function readHubSource(text: string): HubLocation {
  const path = decoded(text.replace(HUB_PREFIX, "").replace(/[?#].*/, ""));
  const { repository, quantization, rest = "" } = HUB_NAME.exec(path)?.groups ?? {};
  const [, revision = "main", file = rest] = /^(?:blob|resolve|tree)\/([^/]+)\/?(.*)$/.exec(rest) ?? [];
  const isOdd = /\p{Cc}|\\/u.test(rest) || [revision, ...file.split("/")].some((step) => /^\.+$/.test(step));
  if (!repository || isOdd) throw unreadable(text);
  if (file && !/\.gguf$/i.test(file))
    throw new ParlorError(
      "INVALID_PARAMETER",
      `${basename(file)} is not a .gguf file. Look for a repository with GGUF in its name, and pick a file there.`,
      { cause: "model-source" },
    );
  return { repository, revision, file: file ? partsOf(file)[0] : undefined, quantization };
}

/** Reads what somebody typed or pasted. A file manager copies a path in quotes, or as a URL. */
export function readLocation(typed: string): ModelLocation {
  const text = typed.trim().replace(/^(["'])(.*)\1$/, "$2");
  const suggested = suggestedModels.find(
    ({ name, repository, file }) =>
      text.toLowerCase().replace(/^local\//, "") === name || text === `hf:${repository}/${file}`,
  );
  if (suggested) return { hub: suggested, suggested };
  const isRepository = /^\w[\w.-]*\/\w[\w.:-]*$/.test(text) && !/^local\/|\.gguf$/i.test(text) && !existsSync(text);
  if (HUB_PREFIX.test(text) || isRepository) return { hub: readHubSource(text) };
  if (/^https?:|^local\/[^/]*(?<!\.gguf)$|\0/i.test(text) || !/[\\/]|\.gguf$/i.test(text)) throw unreadable(text);
  const path = /^file:\/\/\//i.test(text) ? fileURLToPath(text) : text;
  return { path: partsOf(/^~[\\/]/.test(path) ? join(homedir(), path.slice(2)) : resolve(path))[0] as string };
}

/** The name that follows `local/`, from the name of a file. */
export function nameFor(path: string): string {
  const name = stemOf(basename(path))
    .normalize()
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}._-]+/gu, "-");
  return (
    [...name]
      .slice(0, 60)
      .join("")
      .replace(/^[^\p{L}\p{N}]+|[._-]+$/gu, "") || "model"
  );
}
