function other = squareform(distances)
% From the row that pdist gives to a symmetric matrix, or back.
if isvector(distances)
    n = round((1 + sqrt(1 + 8 * numel(distances))) / 2);
    other = zeros(n);
    other(tril(true(n), -1)) = distances;
    other = other + other';
else
    other = distances(tril(true(size(distances)), -1))';
end
end
