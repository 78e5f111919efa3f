import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { uploadFile } from "@/components/kit/api/upload-file";
import type { Failure } from "@/lib/base/message/outcome";
import type { StoredFile } from "@/lib/content/files/files";

/** Something that the server fetches and stores as a file, such as a web page. */
export interface RemoteFile {
  name: string;
  fetch(signal: AbortSignal): Promise<Result<StoredFile>>;
}

export type FileSource = File | RemoteFile;

/** A file that is waiting, uploading or has failed. A finished upload leaves the list. */
export interface Upload {
  file: FileSource;
  /** The fraction sent, from 0 to 1. At 1 the server is extracting the file's text. */
  share: number;
  failure?: Failure;
}

// A browser allows six connections to a server, and the live event streams use two of them.
const AT_ONCE = 2;

/** Uploads files a few at a time. A failed upload stays listed, with the reason, until it is removed. */
export class UploadQueue {
  uploads: Upload[] = [];
  private readonly running = new Map<FileSource, AbortController>();
  private lastDelivery: Promise<unknown> = Promise.resolve();
  private onStored: (file: StoredFile) => Promise<Failure | undefined> | void = () => undefined;

  constructor(private readonly onChange: (uploads: Upload[]) => void) {}

  deliverTo(onStored: UploadQueue["onStored"]): void {
    this.onStored = onStored;
  }

  add(files: FileSource[]): void {
    const fresh = files.filter((file) => !this.uploads.some((upload) => upload.file === file));
    this.set([...this.uploads, ...fresh.map((file) => ({ file, share: file instanceof File ? 0 : 1 }))]);
    this.next();
  }

  remove(file: FileSource): void {
    this.running.get(file)?.abort();
    this.set(this.uploads.filter((upload) => upload.file !== file));
  }

  clear(): void {
    this.set([]);
    for (const controller of this.running.values()) controller.abort();
  }

  private set(uploads: Upload[]): void {
    this.uploads = uploads;
    this.onChange(uploads);
  }

  private change(file: FileSource, fields: Partial<Upload>): void {
    this.set(this.uploads.map((upload) => (upload.file === file ? { ...upload, ...fields } : upload)));
  }

  private next(): void {
    for (const { file, failure } of this.uploads)
      if (!failure && !this.running.has(file) && this.running.size < AT_ONCE)
        this.lastDelivery = this.send(file, this.lastDelivery);
  }

  /** Awaits `earlier` before calling `onStored`, so that files are delivered in the order in which they were chosen. */
  private async send(file: FileSource, earlier: Promise<unknown>): Promise<void> {
    const controller = new AbortController();
    this.running.set(file, controller);
    const result = await (file instanceof File
      ? uploadFile(file, controller.signal, (share) => this.change(file, { share }))
      : file.fetch(controller.signal));
    await earlier;
    const isWanted = !controller.signal.aborted;
    const failure = result.value && isWanted ? await this.onStored(result.value) : result.failure;
    const isUnused = failure || !isWanted;
    if (result.value && isUnused) discardFile(result.value);
    if (failure) this.change(file, { failure });
    else this.remove(file);
    this.running.delete(file);
    this.next();
  }
}

/** A message whose answer was lost may hold the file by now, and then it stays. */
export const discardFile = ({ id }: { id: string }): void =>
  void callApi("DELETE /v1/files/{id}", { params: { id }, query: { ifUnused: true } });
