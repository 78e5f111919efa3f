import { useTranslations } from "next-intl";
import { lazy, type ReactNode, Suspense } from "react";
import { useStore } from "@/components/kit/browser/store";
import { useShell } from "@/components/kit/state/shell-context";

const FirstRun = lazy(() => import("./first-run/first-run"));

export function Welcome({ model }: { model: string | undefined }): ReactNode {
  const translate = useTranslations("chat");
  const { models } = useStore(useShell().catalog);
  if (models && !model)
    return (
      <Suspense fallback={<div className="welcome" />}>
        <FirstRun />
      </Suspense>
    );
  return (
    <div className="welcome" data-unsure={!model}>
      <h1>{translate("greeting")}</h1>
    </div>
  );
}
