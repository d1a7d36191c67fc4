function X = normr(X)
% Each row scaled to a length of 1. A row of zeros gets equal entries.
X(all(X == 0, 2), :) = 1;
X = X ./ sqrt(sum(X .^ 2, 2));
end
