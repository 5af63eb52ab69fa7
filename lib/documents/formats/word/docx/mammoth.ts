import type { Reader } from '../../../types.js';

export const mammothReader: Reader = {
  name: 'mammoth',
  native: false,
  async read({ path }) {
    const [{ default: mammoth }, { htmlToBlocks }] = await Promise.all([
      import('mammoth'),
      import('../../html/html-to-blocks.js'),
    ]);
    const { value } = await mammoth.convertToHtml(
      { path },
      {
        convertImage: mammoth.images.imgElement(() => Promise.resolve({ src: '' })),
        styleMap: ['comment-reference => sup', 'p.Title => h1:fresh'],
        // A style map inside the file could otherwise hide any of its text.
        includeEmbeddedStyleMap: false,
      },
    );
    return {
      blocks: htmlToBlocks(value, { scripts: false }).blocks,
      warnings: ['Automatic numbers, equations, charts, headers and footers may be missing.'],
    };
  },
};
