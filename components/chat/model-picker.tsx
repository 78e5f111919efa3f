import { ChevronDown } from "lucide-react";
import { useTranslations } from "next-intl";
import { lazy, type MouseEvent, type ReactNode, Suspense, useState } from "react";
import { useShell } from "@/components/shell/shell-context";
import { useModelName } from "./model-name";

const ModelPopup = lazy(() => import("./model-popup"));

export function ModelPicker({
  model,
  onChoose,
}: {
  model: string | undefined;
  onChoose(model: string): void;
}): ReactNode {
  const translate = useTranslations("models");
  const [{ catalog }, nameOf] = [useShell(), useModelName()];
  const [anchor, setAnchor] = useState<HTMLElement>();

  function toggle({ currentTarget }: MouseEvent<HTMLElement>): void {
    setAnchor(anchor ? undefined : currentTarget);
    catalog.refresh();
  }

  return (
    <>
      <button
        className="model-picker"
        aria-label={model && translate("current", { name: nameOf(model) })}
        aria-haspopup="dialog"
        aria-expanded={anchor !== undefined}
        onClick={toggle}
      >
        <span className="truncated">{model ? nameOf(model) : translate("choose")}</span>
        <ChevronDown />
      </button>
      <Suspense>
        {anchor && (
          <ModelPopup anchor={anchor} model={model} onChoose={onChoose} onClose={() => setAnchor(undefined)} />
        )}
      </Suspense>
    </>
  );
}
