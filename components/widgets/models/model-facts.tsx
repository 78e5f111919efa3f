import { Brain, Eye, Wrench } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useDollars } from "@/components/kit/browser/use-dollars";
import { abilitiesOf, type OfferedModel, windowText } from "./model-search";
import "./models.css";

const icons = { vision: Eye, tools: Wrench, reasoning: Brain };

function useFactTexts(): (model: OfferedModel) => { window?: string; price?: string } {
  const translate = useTranslations("models");
  const dollars = useDollars();
  return ({ contextSize, contextSizeAssumed, price }) => {
    const window = contextSize > 0 ? `${contextSizeAssumed ? "~" : ""}${windowText(contextSize)}` : undefined;
    if (!price) return { window };
    const isFree = price.input + price.output === 0;
    return { window, price: isFree ? translate("free") : `${dollars(price.input, 0)} / ${dollars(price.output, 0)}` };
  };
}

/** All that `ModelFacts` shows of a model, as words to search. */
export function useFactWords(): (model: OfferedModel) => string {
  const translate = useTranslations("models");
  const textsOf = useFactTexts();
  return (model) =>
    [
      ...abilitiesOf(model).flatMap((name) => [name, translate(`abilities.${name}`)]),
      ...Object.values(textsOf(model)),
    ].join(" ");
}

/** A model's abilities, window and price, on one line. */
export function ModelFacts({ model }: { model: OfferedModel }): ReactNode {
  const translate = useTranslations("models");
  const { window, price } = useFactTexts()(model);
  return (
    <span className="model-facts hint">
      {abilitiesOf(model).map((name) => {
        const Icon = icons[name];
        const label = translate(`abilities.${name}`);
        return (
          <span key={name} role="img" aria-label={label} title={label}>
            <Icon />
          </span>
        );
      })}
      {model.tools === false && <span>{translate("noTools")}</span>}
      {window && <span title={translate(model.contextSizeAssumed ? "windowAssumed" : "window")}>{window}</span>}
      {price && <span title={translate("price")}>{price}</span>}
    </span>
  );
}
