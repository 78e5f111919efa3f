import type { ReactNode, Ref } from "react";

/** A hidden file input, for a button to click through `ref`. It resets itself, so the same file can be chosen twice. */
export function FileInput({ ref, onFiles }: { ref: Ref<HTMLInputElement>; onFiles(files: File[]): void }): ReactNode {
  return (
    <input
      ref={ref}
      type="file"
      multiple
      hidden
      onChange={({ target }) => {
        onFiles([...(target.files ?? [])]);
        target.value = "";
      }}
    />
  );
}
