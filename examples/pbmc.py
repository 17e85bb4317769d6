"""From the counts of genes in 700 blood cells to a picture of their clusters at several scales.

    pip install scanpy
    python examples/pbmc.py [PICTURE]

The cells come with scanpy, as a sample of 10x Genomics' PBMC 68k dataset:
https://www.10xgenomics.com/datasets/fresh-68-k-pbm-cs-donor-a-1-standard-1-1-0
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
import scanpy as sc

import pcacd

# The sample has 765 genes, as log(1 + counts per 10,000). Each cell's total gives the counts back.
sample = sc.datasets.pbmc68k_reduced()
counts = np.rint(np.expm1(sample.raw.X.toarray()) * sample.obs[["n_counts"]].to_numpy() / 10_000)
adata = sc.AnnData(counts, sample.obs[["bulk_labels"]].copy(), sample.raw.var[[]])

sc.pp.normalize_total(adata)
sc.pp.log1p(adata)
sc.pp.scale(adata, max_value=10)
sc.pp.pca(adata, n_comps=30)
sc.pp.neighbors(adata)
sc.tl.umap(adata)

# In place of sc.tl.leiden(adata, resolution=...) for one guess after another.
pcacd.scanpy.cluster(adata, scales=True)
scales = adata.uns["pcacd"]["scales"]
print(scales.round(2).to_string())

titles = {
    row.Index: f"{row.clusters} clusters\nresolution {row.resolution_from:.2g} to {row.resolution_to:.2g}"
    for row in scales.itertuples()
}
titles["pcacd"] = f"The chosen {adata.obs['pcacd'].nunique()} clusters"
titles["bulk_labels"] = "The sample's own cell types"

rows = (len(titles) + 2) // 3
figure = plt.figure(figsize=(12, 3.6 * rows))
for place, (key, title) in enumerate(titles.items()):
    ax = figure.add_subplot(rows, 3, place + 1)
    legend = "right margin" if key == "bulk_labels" else "on data"
    sc.pl.umap(adata, color=key, title=title, legend_loc=legend, size=40, frameon=False, ax=ax, show=False)
picture = sys.argv[1] if len(sys.argv) > 1 else "pbmc.png"
figure.savefig(picture, dpi=80, bbox_inches="tight")
print(f"The picture is in {picture}")
