import type { ReactNode } from "react";

/** The images that a model made, large enough to look at. */
export function MadeImages({ images }: { images: { name: string; address: string }[] }): ReactNode {
  if (images.length === 0) return null;
  return (
    <div className="made-images">
      {images.map(({ name, address }, index) => (
        <img key={index} src={address} alt={name} />
      ))}
    </div>
  );
}
