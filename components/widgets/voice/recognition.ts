/** The part of the Web Speech API that is used here. TypeScript's library lacks it. */
interface Recognition {
  lang: string;
  continuous: boolean;
  interimResults: boolean;
  processLocally?: boolean;
  onresult(event: { resultIndex: number; results: SpeechRecognitionResultList }): void;
  onerror(event: { error: string }): void;
  onend(): void;
  start(): void;
  stop(): void;
}

interface RecognitionClass {
  new (): Recognition;
  available?(options: { langs: string[]; processLocally: boolean }): Promise<string>;
}

function recognitionClass(): RecognitionClass | undefined {
  const offered = window as { SpeechRecognition?: RecognitionClass; webkitSpeechRecognition?: RecognitionClass };
  return offered.SpeechRecognition ?? offered.webkitSpeechRecognition;
}

/** Where the browser would turn speech into text. Undefined if it cannot. */
export async function recognitionPlace(): Promise<"device" | "maker" | undefined> {
  const Kind = recognitionClass();
  if (!Kind) return undefined;
  const local = await Kind.available?.({ langs: [navigator.language], processLocally: true }).catch(() => undefined);
  return local === "available" ? "device" : "maker";
}

interface Listener {
  /** Words that are settled. */
  onText(text: string): void;
  /** Words that may still change. */
  onGuess(text: string): void;
  /** `error` is the Web Speech API's code. */
  onEnd(error: string | undefined): void;
}

/** Returns a function that stops it. The last words still arrive after that. */
export function startRecognition(onDevice: boolean, { onText, onGuess, onEnd }: Listener): () => void {
  const Kind = recognitionClass() as RecognitionClass;
  const recognition = new Kind();
  let error: string | undefined;
  let guess = "";
  recognition.lang = navigator.language;
  recognition.continuous = true;
  recognition.interimResults = true;
  if (onDevice) recognition.processLocally = true;
  recognition.onresult = ({ resultIndex, results }) => {
    const changed = [...results].slice(resultIndex);
    const textOf = (isSettled: boolean): string =>
      changed
        .flatMap((result) => (result.isFinal === isSettled ? (result[0]?.transcript ?? "") : []))
        .join("")
        .trim();
    if (textOf(true)) onText(textOf(true));
    guess = textOf(false);
    onGuess(guess);
  };
  recognition.onerror = (event) => (error = event.error);
  recognition.onend = () => {
    // Words that were never settled are better than none.
    if (guess) onText(guess);
    onEnd(error);
  };
  recognition.start();
  return () => recognition.stop();
}
