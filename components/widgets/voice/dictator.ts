import { callApi } from "@/components/kit/api/call-api";
import { readStored, writeStored } from "@/components/kit/browser/stored";
import type { Failure } from "@/lib/base/message/outcome";
import { dropRecording, offerRecording, readRecording, saveRecording } from "./kept-recording";
import { recognitionPlace, startRecognition } from "./recognition";
import { asWav, type Recorder, startRecorder } from "./recorder";

/** As WAV, this much stays under OpenAI's 25 MB. */
const MAX_RECORDING_MS = 720_000;
const AGREED = "dictation-agreed";

export type Problem = "insecure" | "unsupported" | "denied" | "noMicrophone" | "silence" | "browserFailed" | "left";

export type DictationState =
  | { phase: "starting" | "asking" | "transcribing" | "over" }
  | { phase: "listening"; since: number; guess?: string; goesToMaker?: boolean }
  | { phase: "failed"; problem?: Problem; failure?: Failure; recording?: Blob; canRetry?: boolean };

const RECOGNITION_PROBLEMS: Record<string, Problem> = {
  "not-allowed": "denied",
  "audio-capture": "noMicrophone",
  "no-speech": "silence",
};

/** One dictation, from the microphone to the text: through the installation's model, or else the browser's own. */
export class Dictator {
  private recorder: Recorder | undefined;
  private stopRecognition: (() => void) | undefined;
  private recording: Blob | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private isClosed = false;
  private transcribing = new AbortController();
  private readonly listeners = new AbortController();

  /** Without `storageKey`, as in a temporary chat, no recording is stored. */
  constructor(
    private readonly storageKey: string | undefined,
    private readonly onText: (text: string) => void,
    private readonly onState: (state: DictationState) => void,
  ) {}

  /** Offers a recording that was kept, or else begins a new one if `mayRecord`. */
  async begin(mayRecord: boolean): Promise<void> {
    const { storageKey: key } = this;
    this.recording = key && readStored(key) ? await readRecording(key) : undefined;
    if (!this.recording && !mayRecord) return this.discard();
    const { value, failure } = await callApi("GET /v1/media-models");
    if (this.isClosed) return;
    const hasModel = Boolean(value?.transcription);
    if (this.recording)
      return this.onState({
        phase: "failed",
        problem: "left",
        recording: this.recording,
        canRetry: hasModel || !value,
      });
    if (failure) return this.onState({ phase: "failed", failure });
    if (!isSecureContext) return this.onState({ phase: "failed", problem: "insecure" });
    if (hasModel) return this.listen();
    const place = await recognitionPlace();
    if (!place) return this.onState({ phase: "failed", problem: "unsupported" });
    if (place === "maker" && !readStored(AGREED)) return this.onState({ phase: "asking" });
    return this.recognize(place === "device");
  }

  agree(): Promise<void> {
    writeStored(AGREED, "yes");
    return this.recognize(false);
  }

  /** Ends the listening, and lets the text follow. */
  async finish(): Promise<void> {
    if (this.stopRecognition) return this.stopRecognition();
    if (!this.recorder) return;
    this.onState({ phase: "transcribing" });
    await this.keep();
    await this.transcribe();
  }

  async transcribe(): Promise<void> {
    const { recording } = this;
    if (!recording || this.isClosed) return;
    this.onState({ phase: "transcribing" });
    this.transcribing = new AbortController();
    const { signal } = this.transcribing;
    const { value, failure } = await callApi("POST /v1/transcriptions", { body: await asWav(recording), signal });
    if (this.isClosed) return;
    const kept = { phase: "failed", recording, canRetry: true } as const;
    if (signal.aborted) return this.onState({ ...kept, problem: "left" });
    if (failure) return this.onState({ ...kept, failure });
    if (!value.text) return this.onState({ ...kept, problem: "silence" });
    this.onText(value.text);
    await this.discard();
  }

  stopTranscribing(): void {
    this.transcribing.abort();
  }

  async discard(): Promise<void> {
    const { recorder, storageKey: key } = this;
    this.recorder = undefined;
    this.close();
    await recorder?.stop();
    if (key) await dropRecording(key);
    this.onState({ phase: "over" });
  }

  /** For a page that is left. What has been recorded and not yet written down is kept. */
  close(): void {
    this.isClosed = true;
    this.transcribing.abort();
    this.listeners.abort();
    clearTimeout(this.timer);
    if (this.stopRecognition) this.stopRecognition();
    else void this.keep();
  }

  private async record(): Promise<void> {
    const { storageKey: key } = this;
    const recorder = await startRecorder(
      (sofar) => key && void saveRecording(key, sofar),
      () => void this.finish(),
    );
    if (this.isClosed) return void recorder.stop();
    this.recorder = recorder;
    this.timer = setTimeout(() => void this.finish(), MAX_RECORDING_MS);
    addEventListener("pagehide", () => key && offerRecording(key), this.listeners);
  }

  private async keep(): Promise<void> {
    const { recorder, storageKey: key } = this;
    if (!recorder) return;
    this.recorder = undefined;
    clearTimeout(this.timer);
    this.recording = await recorder.stop();
    if (!key) return;
    await saveRecording(key, this.recording);
    offerRecording(key);
  }

  private async listen(): Promise<void> {
    try {
      await this.record();
      this.onState({ phase: "listening", since: Date.now() });
    } catch (error) {
      this.onState({
        phase: "failed",
        problem: (error as Error).name === "NotAllowedError" ? "denied" : "noMicrophone",
      });
    }
  }

  private async recognize(onDevice: boolean): Promise<void> {
    this.onState({ phase: "starting" });
    // The browser's recognition keeps no sound, so it is recorded alongside. A phone gives its microphone to only one.
    if (!matchMedia("(pointer: coarse)").matches) await this.record().catch(() => undefined);
    if (this.isClosed) return;
    const listening = { phase: "listening", since: Date.now(), goesToMaker: !onDevice } as const;
    this.onState(listening);
    this.stopRecognition = startRecognition(onDevice, {
      onText: (text) => this.isClosed || this.onText(text),
      onGuess: (guess) => this.onState({ ...listening, guess }),
      onEnd: (error) => void this.afterRecognition(error),
    });
  }

  private async afterRecognition(error: string | undefined): Promise<void> {
    this.stopRecognition = undefined;
    if (!error || error === "aborted") return this.discard();
    const problem = RECOGNITION_PROBLEMS[error] ?? "browserFailed";
    if (problem === "browserFailed") await this.keep();
    else await this.recorder?.stop();
    this.recorder = undefined;
    this.onState({ phase: "failed", problem, recording: this.recording });
  }
}
