import { Download, Maximize2 } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useLayoutEffect, useState } from "react";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Notice } from "@/components/kit/controls/notice";
import type { DrawingKind } from "@/lib/base/drawings/drawing";
import { fenced } from "@/lib/base/markdown/fenced";
import { AskButton } from "./ask-button";
import { savePng, saveSvg, type SvgImage } from "./svg-image";
import { type DrawingOutcome, useDrawing } from "./use-drawing";
import { ZoomDialog } from "./zoom-dialog";
import "./blocks.css";

const MAX_ERROR_LENGTH = 1500;
const QUOTED_LENGTH = 120;

interface Props {
  kind: DrawingKind;
  source: string;
  /** Further buttons, for a drawing that has been drawn. */
  children?: ReactNode;
  /** Told whether there is a picture, or will be one. */
  onShown?(isShown: boolean): void;
}

/** A diagram, a chart or an SVG. It is an image, so nothing in it can run or load. */
export function Drawing({ kind, source, children, onShown }: Props): ReactNode {
  const translate = useTranslations("blocks");
  const [outcome, retry] = useDrawing(kind, source);
  const isShown = !outcome || "svg" in outcome;
  useLayoutEffect(() => onShown?.(isShown), [isShown, onShown]);
  if (!outcome) return <div className="drawing loading" role="img" aria-label={translate("drawing")} />;
  if (!("svg" in outcome)) return <Broken kind={kind} source={source} outcome={outcome} onRetry={retry} />;
  return (
    <Drawn kind={kind} image={outcome}>
      {children}
    </Drawn>
  );
}

function Drawn({ kind, image, children }: Omit<Props, "source"> & { image: SvgImage }): ReactNode {
  const translate = useTranslations("blocks");
  const [isZoomed, setZoomed] = useState(false);
  const [hasFailed, setFailed] = useState(false);
  const name = translate(`kinds.${kind}`);
  return (
    <>
      <div className="drawing" data-kind={kind} onClick={() => setZoomed(true)}>
        <img src={image.address} alt={name} width={image.width} height={image.height} />
      </div>
      <div className="block-actions">
        {children}
        <button type="button" onClick={() => setZoomed(true)}>
          <Maximize2 />
          {translate("zoom")}
        </button>
        <button type="button" aria-label={translate("saveAs", { format: "SVG" })} onClick={() => saveSvg(name, image)}>
          <Download />
          SVG
        </button>
        <button
          type="button"
          aria-label={translate("saveAs", { format: "PNG" })}
          onClick={() => savePng(name, image).catch(() => setFailed(true))}
        >
          <Download />
          PNG
        </button>
      </div>
      {hasFailed && <Notice kind="error">{translate("noPng")}</Notice>}
      {isZoomed && <ZoomDialog kind={kind} image={image} onClose={() => setZoomed(false)} />}
    </>
  );
}

interface BrokenProps extends Props {
  outcome: Exclude<DrawingOutcome, SvgImage>;
  onRetry(): void;
}

function Broken({ kind, source, outcome, onRetry }: BrokenProps): ReactNode {
  const translate = useTranslations();
  const serverText = useServerText();
  const failure = "failure" in outcome ? outcome.failure : undefined;
  const reason = "error" in outcome ? outcome.error.slice(0, MAX_ERROR_LENGTH) : translate(`blocks.${outcome.failure}`);
  const start = source.trim().replace(/\s+/g, " ").slice(0, QUOTED_LENGTH);
  return (
    <div className="block-problem">
      <p>{translate(`blocks.broken.${kind}`)}</p>
      <p className="reason" data-quoted={!failure}>
        {serverText(reason)}
      </p>
      <div className="row">
        {failure !== "unreachable" && (
          <AskButton
            label={translate("blocks.mend")}
            message={`${translate("blocks.mendDrawing", { kind, start })}\n\n${fenced(reason, "")}`}
          />
        )}
        {(failure === "unreachable" || failure === "tooSlow") && (
          <button type="button" className="button" onClick={onRetry}>
            {translate("app.tryAgain")}
          </button>
        )}
      </div>
    </div>
  );
}
