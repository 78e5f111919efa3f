import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Resource } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { Notice } from "./notice";

/**
 * Renders `children` with a resource's value. Without a value, shows a skeleton, or the failure with a retry button.
 */
export function Loaded<Value>({
  resource: { value, failure, reload },
  children,
}: {
  resource: Resource<Value>;
  children: (value: Value) => ReactNode;
}): ReactNode {
  const translate = useTranslations("app");
  const failureText = useFailureText();
  if (value !== undefined) return children(value);
  if (!failure) return [70, 45].map((width) => <div key={width} className="skeleton" style={{ width: `${width}%` }} />);
  return (
    <Notice kind="error">
      {failureText(failure)}{" "}
      <button type="button" onClick={reload}>
        {translate("tryAgain")}
      </button>
    </Notice>
  );
}
