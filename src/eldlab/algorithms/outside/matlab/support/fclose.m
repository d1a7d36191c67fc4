function status = fclose(file)
% As the real one, but fclose('all') does nothing: it would close the pipes to eldlab.
status = 0;
if ~ischar(file)
    status = builtin('fclose', file);
end
end
