import { isStoring, RECORDINGS, writeStored } from "@/components/kit/browser/stored";

/** Undefined where the browser allows no storage. A recording then lasts only as long as the page. */
async function inStore<Value>(work: (store: IDBObjectStore) => IDBRequest<Value>): Promise<Value | undefined> {
  const outcomeOf = <Result>(request: IDBRequest<Result>): Promise<Result> =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  if (!isStoring()) return undefined;
  try {
    const opening = indexedDB.open(RECORDINGS);
    opening.onupgradeneeded = () => opening.result.createObjectStore(RECORDINGS);
    const database = await outcomeOf(opening);
    return await outcomeOf(work(database.transaction(RECORDINGS, "readwrite").objectStore(RECORDINGS))).finally(() =>
      database.close(),
    );
  } catch {
    return undefined;
  }
}

export const saveRecording = (key: string, recording: Blob): Promise<unknown> =>
  inStore((store) => store.put(recording, key));

/** Makes the next composer that opens offer the saved recording. */
export const offerRecording = (key: string): void => writeStored(key, "yes");

export const readRecording = (key: string): Promise<Blob | undefined> => inStore<Blob>((store) => store.get(key));

export function dropRecording(key: string): Promise<unknown> {
  writeStored(key, "");
  return inStore((store) => store.delete(key));
}
