module github.com/mdlz/mdlz/internal/tile/coefficient/lanes/_generate

go 1.26.0
