import { X, ZoomIn, ZoomOut } from "lucide-react";
import { useFormatter, useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Modal } from "@/components/kit/controls/modal";
import type { DrawingKind } from "@/lib/base/drawings/drawing";
import type { SvgImage } from "./svg-image";

const STEP = 1.4;
const SCALES = { least: 0.05, most: 16, mostAtFirst: 3 };
const MARGINS = { across: 80, down: 140 };

interface Props {
  kind: DrawingKind;
  image: SvgImage;
  onClose(): void;
}

export function ZoomDialog({ kind, image, onClose }: Props): ReactNode {
  const translate = useTranslations();
  const format = useFormatter();
  const [scale, setScale] = useState(() =>
    Math.min(
      SCALES.mostAtFirst,
      (innerWidth - MARGINS.across) / image.width,
      (innerHeight - MARGINS.down) / image.height,
    ),
  );
  const zoom = (factor: number): void => setScale(Math.min(SCALES.most, Math.max(SCALES.least, scale * factor)));
  const label = translate(`blocks.kinds.${kind}`);
  return (
    <Modal label={label} className="zoom-dialog" light onClose={onClose}>
      <header>
        <IconButton icon={ZoomIn} label={translate("blocks.zoomIn")} onClick={() => zoom(STEP)} />
        <IconButton icon={ZoomOut} label={translate("blocks.zoomOut")} onClick={() => zoom(1 / STEP)} />
        <output className="hint">{format.number(scale, { style: "percent" })}</output>
        <IconButton icon={X} label={translate("app.close")} onClick={onClose} />
      </header>
      <div className="drawing" data-kind={kind} role="group" aria-label={label} tabIndex={0}>
        <img src={image.address} alt={label} width={image.width * scale} />
      </div>
    </Modal>
  );
}
