import type { ReactNode } from "react";

export interface MadeImage {
  name: string;
  address: string;
  /** Opens the image at its full size. */
  open?(): void;
}

/** The images that a model made, large enough to look at. */
export function MadeImages({ images }: { images: MadeImage[] }): ReactNode {
  if (images.length === 0) return null;
  return (
    <div className="made-images">
      {images.map(({ name, address, open }, index) =>
        open ? (
          <button key={index} type="button" onClick={open}>
            <img src={address} alt={name} />
          </button>
        ) : (
          <img key={index} src={address} alt={name} />
        ),
      )}
    </div>
  );
}
