import ts from "typescript";

/** Stands for a value that is known only at run time. */
export const HOLE = "\uFFFC";

export type TextNode = ts.StringLiteralLike | ts.TemplateExpression;

export function isText(node: ts.Node): node is TextNode {
  return ts.isStringLiteralLike(node) || ts.isTemplateExpression(node);
}

/** A node and all that is in it. */
export function nodesIn(root: ts.Node): ts.Node[] {
  const nodes: ts.Node[] = [];
  function visit(node: ts.Node): void {
    nodes.push(node);
    ts.forEachChild(node, visit);
  }
  visit(root);
  return nodes;
}

function isExported(declaration: ts.Declaration): boolean {
  return Boolean(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export);
}

/**
 * Lists the texts that a template can give, with its branches and its file's constants, helpers and tables written
 * out. Whole sentences translate better than their fragments.
 */
export class TextVariants {
  /** The texts that were written into another, and so never appear alone. */
  readonly inlined = new Set<ts.Node>();
  private readonly nodes: ts.Node[];
  private readonly following = new Set<ts.Node>();

  constructor(
    file: ts.SourceFile,
    private readonly checker: ts.TypeChecker,
  ) {
    this.nodes = nodesIn(file);
  }

  of(text: TextNode): string[] {
    if (!ts.isTemplateExpression(text)) return [text.text];
    let starts = [text.head.text];
    for (const { expression, literal } of text.templateSpans) {
      const values = [...new Set(this.valuesOf(expression))];
      starts = starts.flatMap((start) => values.map((value) => start + value + literal.text));
    }
    return starts;
  }

  private valuesOf(node: ts.Node): string[] {
    if (isText(node)) {
      this.inlined.add(node);
      return this.of(node);
    }
    if (this.following.has(node)) return [HOLE];
    this.following.add(node);
    const values = this.branchesOf(node);
    this.following.delete(node);
    return values.length > 0 ? values : [HOLE];
  }

  private branchesOf(node: ts.Node): string[] {
    const isAnd = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
    if (isAnd) return ["", ...this.valuesOf(node.right)];
    return this.sourcesOf(node).flatMap((source) => this.valuesOf(source));
  }

  /** The expressions that a value can come from. None if that cannot be told. */
  private sourcesOf(node: ts.Node): ts.Node[] {
    if (ts.isParenthesizedExpression(node) || ts.isAwaitExpression(node)) return [node.expression];
    if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
    if (ts.isBinaryExpression(node) && ["??", "||"].includes(node.operatorToken.getText()))
      return [node.left, node.right];
    const name = ts.isCallExpression(node) ? node.expression : node;
    const declaration = ts.isIdentifier(name) && this.declarationOf(name);
    if (!declaration || !this.isOnlyInterpolated(declaration)) return [];
    if (ts.isCallExpression(node)) return ts.isFunctionDeclaration(declaration) ? this.returnsOf(declaration) : [];
    if (ts.isParameter(declaration)) return this.argumentsFor(declaration);
    if (ts.isBindingElement(declaration)) return this.columnOf(declaration);
    const isConstant = ts.isVariableDeclaration(declaration) && declaration.parent.flags & ts.NodeFlags.Const;
    return isConstant && declaration.initializer ? [declaration.initializer] : [];
  }

  private declarationOf(name: ts.Identifier): ts.Declaration | undefined {
    if (ts.isShorthandPropertyAssignment(name.parent))
      return this.checker.getShorthandAssignmentValueSymbol(name.parent)?.valueDeclaration;
    return this.checker.getSymbolAtLocation(name)?.valueDeclaration;
  }

  private usesOf(declaration: ts.Declaration): ts.Identifier[] {
    const name = ts.getNameOfDeclaration(declaration);
    const spelling = name?.getText();
    return this.nodes
      .filter(ts.isIdentifier)
      .filter((use) => use !== name && use.text === spelling && this.declarationOf(use) === declaration);
  }

  private isOnlyInterpolated(declaration: ts.Declaration): boolean {
    if (isExported(declaration)) return false;
    const isInterpolated = (use: ts.Node): boolean =>
      this.following.has(use) || this.isFollowedCall(use) || Boolean(ts.findAncestor(use, ts.isTemplateSpan));
    return this.usesOf(declaration).every(isInterpolated);
  }

  private isFollowedCall({ parent }: ts.Node): boolean {
    return ts.isCallExpression(parent) && this.following.has(parent);
  }

  private returnsOf(helper: ts.FunctionDeclaration): ts.Node[] {
    return nodesIn(helper)
      .filter(ts.isReturnStatement)
      .filter((statement) => ts.findAncestor(statement, ts.isFunctionLike) === helper)
      .map((statement) => statement.expression ?? statement);
  }

  /** What the callers pass, if all of them are in this file. */
  private argumentsFor(parameter: ts.ParameterDeclaration): ts.Node[] {
    const helper = ts.isArrowFunction(parameter.parent) ? parameter.parent.parent : parameter.parent;
    if (!ts.isFunctionDeclaration(helper) && !ts.isVariableDeclaration(helper)) return [];
    if (isExported(helper)) return [];
    const position = parameter.parent.parameters.indexOf(parameter);
    return this.usesOf(helper).map((use) => {
      const call = use.parent;
      const isCalled = ts.isCallExpression(call) && call.expression === use;
      return (isCalled ? call.arguments[position] : undefined) ?? parameter.initializer ?? parameter;
    });
  }

  /** For `const { problem } = table[key]`, every `problem` of the file. */
  private columnOf(binding: ts.BindingElement): ts.Node[] {
    const owner = binding.parent.parent;
    const row = ts.isVariableDeclaration(owner) ? owner.initializer : undefined;
    if (!row || !ts.isElementAccessExpression(row)) return [];
    const column = (binding.propertyName ?? binding.name).getText();
    return this.nodes
      .filter((node) => ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node))
      .filter((cell) => cell.name.getText() === column)
      .map((cell) => (ts.isPropertyAssignment(cell) ? cell.initializer : cell.name));
  }
}
