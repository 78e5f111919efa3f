// Plain stand-ins for the commonest components of shadcn/ui, which is copied into each project and so has no package.
import { type ComponentProps, createContext, createElement, type ReactNode, use, useState } from "react";

interface Styled {
  className?: string;
  variant?: string;
  size?: string;
  asChild?: boolean;
  children?: ReactNode;
}

const FIELD = "w-full rounded-md border border-gray-300 bg-white px-3 py-2 text-sm";
const VARIANTS: Record<string, string> = {
  default: "bg-gray-900 text-white",
  secondary: "bg-gray-100 text-gray-900",
  destructive: "bg-red-600 text-white",
  outline: "border border-gray-300 bg-white",
  link: "underline",
};

/** Tailwind does not rank classes by their order, so a default gives way to the caller's class of the same kind. */
function classes(defaults: string, own = ""): string {
  const kindOf = (name: string): string => name.replace(/^text-(xs|sm|base|lg|\d?xl)$/, "size").split("-")[0] ?? "";
  const overridden = new Set(own.split(" ").map(kindOf));
  if (overridden.has("p")) for (const side of ["px", "py", "pt"]) overridden.add(side);
  return [
    ...defaults.split(" ").filter((name) => /^(border|flex)/.test(name) || !overridden.has(kindOf(name))),
    own,
  ].join(" ");
}

function styled(tag: string, defaults: string, hasVariants = false): (props: Styled) => ReactNode {
  return ({ className, variant = "default", size: _size, asChild: _asChild, ...rest }) => {
    const look = hasVariants ? `${defaults} ${VARIANTS[variant] ?? ""}` : defaults;
    return createElement(tag, { ...rest, className: classes(look, className) });
  };
}

type Toggled = ComponentProps<"input"> & { onCheckedChange?(checked: boolean): void };

function Checkbox({ onCheckedChange, ...rest }: Toggled): ReactNode {
  return <input type="checkbox" {...rest} onChange={({ target }) => onCheckedChange?.(target.checked)} />;
}

interface Chosen<Value> extends Styled {
  value?: Value;
  defaultValue?: Value;
  onValueChange?(value: Value): void;
}

function Slider({ value, defaultValue, onValueChange, size: _size, ...rest }: Chosen<number[]>): ReactNode {
  const onChange: Toggled["onChange"] = ({ target }) => onValueChange?.([Number(target.value)]);
  const shown = { value: value?.[0], defaultValue: defaultValue?.[0] };
  return <input type="range" {...rest} {...shown} className={classes("w-full", rest.className)} onChange={onChange} />;
}

const Choice = createContext<[string | undefined, (value: string) => void]>([undefined, () => undefined]);

function useChoice({
  value,
  defaultValue,
  onValueChange,
}: Chosen<string>): [string | undefined, (value: string) => void] {
  const [own, setOwn] = useState(defaultValue);
  function choose(next: string): void {
    setOwn(next);
    onValueChange?.(next);
  }
  return [value ?? own, choose];
}

function Tabs(props: Chosen<string>): ReactNode {
  return (
    <Choice value={useChoice(props)}>
      <div className={props.className}>{props.children}</div>
    </Choice>
  );
}

function TabsTrigger({ value = "", className, children }: Chosen<string>): ReactNode {
  const [chosen, choose] = use(Choice);
  const look = `rounded px-3 py-1 text-sm font-medium ${chosen === value ? "bg-white shadow" : "text-gray-600"}`;
  return (
    <button
      type="button"
      aria-pressed={chosen === value}
      className={classes(look, className)}
      onClick={() => choose(value)}
    >
      {children}
    </button>
  );
}

function TabsContent({ value, className, children }: Chosen<string>): ReactNode {
  return use(Choice)[0] === value && <div className={classes("mt-2", className)}>{children}</div>;
}

function Select(props: Chosen<string>): ReactNode {
  const [chosen = "", choose] = useChoice(props);
  return (
    <select className={FIELD} value={chosen} onChange={({ target }) => choose(target.value)}>
      {props.children}
    </select>
  );
}

const Children = ({ children }: Styled): ReactNode => children;

__parlor.modules.controls = {
  Alert: styled("div", "rounded-lg border p-4"),
  AlertTitle: styled("h5", "mb-1 font-medium"),
  AlertDescription: styled("div", "text-sm"),
  Badge: styled("span", "inline-flex rounded-full px-2.5 py-0.5 text-xs font-semibold", true),
  Button: styled(
    "button",
    "inline-flex items-center justify-center gap-2 rounded-md px-4 py-2 text-sm font-medium disabled:opacity-50",
    true,
  ),
  Card: styled("div", "rounded-xl border bg-white shadow-sm"),
  CardHeader: styled("div", "flex flex-col gap-1.5 p-6"),
  CardTitle: styled("h3", "text-xl font-semibold"),
  CardDescription: styled("p", "text-sm text-gray-500"),
  CardContent: styled("div", "p-6 pt-0"),
  CardFooter: styled("div", "flex items-center p-6 pt-0"),
  Checkbox,
  Input: styled("input", FIELD),
  Label: styled("label", "text-sm font-medium"),
  Progress: ({ value = 0, className }: Chosen<number>) => (
    <progress max={100} value={value} className={classes("w-full", className)} />
  ),
  ScrollArea: styled("div", "overflow-auto"),
  Select,
  SelectTrigger: Children,
  SelectContent: Children,
  SelectGroup: Children,
  SelectValue: ({ placeholder }: { placeholder?: string }) => (
    <option value="" hidden>
      {placeholder}
    </option>
  ),
  SelectItem: styled("option", ""),
  Separator: styled("hr", "my-2"),
  Slider,
  Switch: Checkbox,
  Table: styled("table", "w-full text-sm"),
  TableHeader: styled("thead", ""),
  TableBody: styled("tbody", ""),
  TableRow: styled("tr", "border-b"),
  TableHead: styled("th", "p-2 text-left font-medium"),
  TableCell: styled("td", "p-2"),
  Tabs,
  TabsList: styled("div", "inline-flex rounded-md bg-gray-100 p-1"),
  TabsTrigger,
  TabsContent,
  Textarea: styled("textarea", FIELD),
};
