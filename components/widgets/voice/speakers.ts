import { viewerHeaders } from "@/components/kit/api/page-viewer";
import { isFailure } from "@/components/kit/api/request";
import { UNREACHABLE } from "@/components/kit/api/result";

const VOICES_WAIT_MS = 1000;

/** Something that says text aloud. It rejects with a `Failure`, or with an Error if the browser fails. */
export interface Speaker {
  /** How much text it takes at once, after the first sentence. */
  pieceLength: number;
  /** Gets a piece ready while another is being said. The result says it, and resolves when that is over. */
  prepare(text: string, signal: AbortSignal): Promise<() => Promise<void>>;
}

async function fetchSpeech(text: string, signal: AbortSignal): Promise<Blob> {
  const request = { method: "POST", headers: viewerHeaders(), body: JSON.stringify({ text }), signal };
  const unreachable = (): Promise<never> => Promise.reject(UNREACHABLE);
  const response = await fetch("/api/v1/speech", request).catch(unreachable);
  if (response.ok) return response.blob().catch(unreachable);
  const answer: unknown = await response.json().catch(unreachable);
  throw isFailure(answer) ? answer : UNREACHABLE;
}

/** `onBlocked` is called if the browser plays sound only upon a click. That click must call its argument. */
export function serverSpeaker(onBlocked: (play: () => void) => void): Speaker {
  // One element for all pieces, because Safari's permission to play belongs to the element.
  const audio = new Audio();

  function play(sound: Blob, signal: AbortSignal): Promise<void> {
    audio.src = URL.createObjectURL(sound);
    return new Promise<void>((resolve, reject) => {
      const start = (): void =>
        void audio
          .play()
          .catch((error: Error) => (error.name === "NotAllowedError" ? onBlocked(start) : reject(error)));
      audio.onended = () => resolve();
      audio.onerror = () => reject(new Error(audio.error?.message));
      signal.onabort = () => {
        audio.pause();
        resolve();
      };
      start();
    }).finally(() => URL.revokeObjectURL(audio.src));
  }

  return {
    pieceLength: 400,
    async prepare(text, signal) {
      const sound = await fetchSpeech(text, signal);
      return () => play(sound, signal);
    },
  };
}

async function loadVoices(): Promise<SpeechSynthesisVoice[]> {
  if (typeof speechSynthesis === "undefined") return [];
  if (speechSynthesis.getVoices().length === 0)
    await new Promise((resolve) => {
      speechSynthesis.addEventListener("voiceschanged", resolve, { once: true });
      setTimeout(resolve, VOICES_WAIT_MS);
    });
  return speechSynthesis.getVoices();
}

const SCRIPTS: [RegExp, string][] = [
  [/[\p{sc=Hiragana}\p{sc=Katakana}]/u, "ja"],
  [/\p{sc=Hangul}/u, "ko"],
  [/\p{sc=Han}/u, "zh"],
  [/\p{sc=Cyrillic}/u, "ru"],
  [/\p{sc=Arabic}/u, "ar"],
];

/** The browser's language if it is written in the text's script, or else that script's most usual one. */
function languageOf(text: string): string {
  const own = new Intl.Locale(navigator.language).maximize();
  const language = SCRIPTS.find(([script]) => script.test(text))?.[1] ?? "en";
  return new Intl.Locale(language).maximize().script === own.script ? own.language : language;
}

/** A voice on the device comes before one that the browser's maker runs. */
function voiceFor(text: string, voices: SpeechSynthesisVoice[]): SpeechSynthesisVoice | undefined {
  const language = languageOf(text);
  const merit = ({ lang, localService, default: isDefault }: SpeechSynthesisVoice): number =>
    8 * Number(lang.startsWith(language)) +
    4 * Number(localService) +
    2 * Number(isDefault) +
    Number(lang === navigator.language);
  return voices.toSorted((first, second) => merit(second) - merit(first))[0];
}

/** Undefined if the browser has no voice. `onRemote` is called before it sends text to its maker. */
export async function browserSpeaker(onRemote: () => void): Promise<Speaker | undefined> {
  const voices = await loadVoices();
  if (voices.length === 0) return undefined;
  const say = (text: string, signal: AbortSignal): Promise<void> =>
    new Promise((resolve, reject) => {
      const utterance = new SpeechSynthesisUtterance(text);
      const voice = voiceFor(text, voices);
      if (voice) Object.assign(utterance, { voice, lang: voice.lang });
      if (voice?.localService === false) onRemote();
      utterance.onend = () => resolve();
      utterance.onerror = ({ error }) => reject(new Error(error));
      signal.onabort = () => {
        resolve();
        speechSynthesis.cancel();
      };
      speechSynthesis.speak(utterance);
    });
  return { pieceLength: 0, prepare: async (text, signal) => () => say(text, signal) };
}
