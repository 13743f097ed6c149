"""The paper's test for any series that is revised. Nothing here opens a file or draws a picture.

Read `procedure` beside section 3 of the paper. It calls `fitting` and `ar1` for the model,
`methods` for the statistic and `boundaries` for the critical values.
"""
