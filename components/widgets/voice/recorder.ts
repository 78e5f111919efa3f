const SLICE_MS = 1000;
const SAMPLE_RATE = 16_000;
const HEADER_BYTES = 44;

export interface Recorder {
  /** Releases the microphone, and resolves with all that was recorded. */
  stop(): Promise<Blob>;
}

/** `onSlice` gets the recording so far, every second. `onEnd` is called if the microphone goes away. */
export async function startRecorder(onSlice: (recording: Blob) => void, onEnd: () => void): Promise<Recorder> {
  const stream = await navigator.mediaDevices.getUserMedia({ audio: true });
  const recorder = new MediaRecorder(stream);
  const slices: Blob[] = [];
  const sofar = (): Blob => new Blob(slices, { type: slices[0]?.type });
  const stopped = new Promise<Blob>((resolve) => recorder.addEventListener("stop", () => resolve(sofar())));
  recorder.ondataavailable = ({ data }) => {
    slices.push(data);
    if (recorder.state === "recording") onSlice(sofar());
  };
  for (const track of stream.getTracks()) track.onended = onEnd;
  recorder.start(SLICE_MS);
  return {
    stop() {
      if (recorder.state !== "inactive") recorder.stop();
      for (const track of stream.getTracks()) track.stop();
      return stopped;
    },
  };
}

function wavOf(samples: Float32Array): Blob {
  const size = samples.length * 2;
  const view = new DataView(new ArrayBuffer(HEADER_BYTES + size));
  const bytes = new Uint8Array(view.buffer);
  const text = (offset: number, value: string): void => bytes.set(new TextEncoder().encode(value), offset);
  text(0, "RIFF");
  view.setUint32(4, HEADER_BYTES - 8 + size, true);
  text(8, "WAVEfmt ");
  // The format's length; then PCM in one channel, samples and bytes a second, and a sample's bytes and bits.
  view.setUint32(16, 16, true);
  view.setUint16(20, 1, true);
  view.setUint16(22, 1, true);
  view.setUint32(24, SAMPLE_RATE, true);
  view.setUint32(28, SAMPLE_RATE * 2, true);
  view.setUint16(32, 2, true);
  view.setUint16(34, 16, true);
  text(36, "data");
  view.setUint32(40, size, true);
  samples.forEach((sample, index) =>
    view.setInt16(HEADER_BYTES + index * 2, Math.max(-1, Math.min(1, sample)) * 0x7fff, true),
  );
  return new Blob([view], { type: "audio/wav" });
}

/** WAV at 16 kHz, the one form that every Whisper server takes. A recording that cannot be decoded stays as it is. */
export async function asWav(recording: Blob): Promise<Blob> {
  try {
    const decoded = await new OfflineAudioContext(1, 1, SAMPLE_RATE).decodeAudioData(await recording.arrayBuffer());
    return wavOf(decoded.getChannelData(0));
  } catch {
    return recording;
  }
}
